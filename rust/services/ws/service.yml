option: CONFIG_GUST_WS
needs: [net]
reserved: true
modules:
  ws: module
globals:
  WebSocket: module
service: Receivers<H>
cached: [WS]
