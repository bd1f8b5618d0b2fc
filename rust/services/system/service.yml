option: CONFIG_GUST_SYSTEM
needs: [recovery]
switches:
  CONFIG_GUST_GPIO: true
modules:
  system: module
driver: System
cached: [SYSTEM]
bindings:
  header: glue/system.h
