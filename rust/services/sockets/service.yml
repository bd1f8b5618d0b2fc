option: CONFIG_GUST_SOCKETS
switches:
  CONFIG_DNS_RESOLVER: true
service: Sockets
driver: Net
hooks: [zephyr, sim]
classes: [RECORD]
cached: [PORT_KEY, SOCKET_KEY, SERVER_KEY, LINK_KEY, SEARCHES]
# An open socket; an interest in the default interface; a host name that is being looked up; an
# interest in the resolver having room.
resources: [SOCKET, INTERFACE, LOOKUP, RESOLVER]
bindings:
  header: glue/net.h
