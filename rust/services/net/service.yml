option: CONFIG_GUST_NET
needs: [sockets]
reserved: true
modules:
  net: module
service: Links<H>
cached: [NET, LINK_TASK, SOCKET_CLASS, WARNED_PLACES]
