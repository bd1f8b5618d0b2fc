option: CONFIG_GUST_RECOVERY
switches:
  CONFIG_GUST_RESTART_ON_FAILURE: false
  CONFIG_GUST_VOLUME: false
driver: Recovery
hooks: [zephyr]
bindings:
  header: glue/recovery.h
