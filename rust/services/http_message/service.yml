option: CONFIG_GUST_HTTP_MESSAGE
needs: [net]
classes: [MESSAGE]
cached: [READER]
