option: CONFIG_GUST_NETCONFIG
needs: [sockets]
reserved: true
modules:
  netconfig: module
  net-config: module
  net_config: module
cached: [NETCONFIG]
