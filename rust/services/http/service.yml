option: CONFIG_GUST_HTTP
needs: [http_message]
switches:
  CONFIG_GUST_FS: true
modules:
  http: module
  https: secure_module
cached: [HTTP, HTTPS, REQUEST, REPLY]
