option: CONFIG_GUST_NETCONFIG
needs: [sockets]
modules:
  netconfig: module
  net-config: module
  net_config: module
cached: [NETCONFIG]
