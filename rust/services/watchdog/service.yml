option: CONFIG_GUST_WATCHDOG
needs: [recovery, system]
modules:
  watchdog: module
service: Claim
driver: Watchdog
cached: [WATCHDOG]
resources: [WATCHDOG]
bindings:
  header: glue/watchdog.h
