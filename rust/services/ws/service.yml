option: CONFIG_GUST_WS
needs: [net]
modules:
  ws: module
globals:
  WebSocket: module
service: Receivers<H>
cached: [WS]
