option: CONFIG_GUST_NET
needs: [sockets]
modules:
  net: module
classes: [LOOKUP]
cached: [LINKS, NET]
