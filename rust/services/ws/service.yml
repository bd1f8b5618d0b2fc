option: CONFIG_GUST_WS
needs: [net]
modules:
  ws: module
globals:
  WebSocket: module
service: State<H>
cached: [WS]
