option: CONFIG_GUST_DGRAM
needs: [sockets]
modules:
  dgram: module
cached: [DGRAM]
