option: CONFIG_GUST_TLS
needs: [net]
modules:
  tls: module
driver: Tls
classes: [SECURE_CONTEXT]
cached: [TLS, TLS_SOCKET]
bindings:
  header: glue/tls.h
