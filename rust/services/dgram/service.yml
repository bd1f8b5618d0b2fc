option: CONFIG_GUST_DGRAM
needs: [sockets]
reserved: true
modules:
  dgram: module
cached: [DGRAM]
