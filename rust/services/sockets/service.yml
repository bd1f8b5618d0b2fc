option: CONFIG_GUST_SOCKETS
service: Sockets
driver: Net
hooks: [zephyr, sim]
classes: [RECORD]
cached: [PORT_KEY, SOCKET_KEY, SERVER_KEY, LINK_KEY]
# An open socket; an interest in the default interface; a host name that is being looked up.
resources: [SOCKET, INTERFACE, LOOKUP]
bindings:
  header: glue/net.h
