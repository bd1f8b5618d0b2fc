option: CONFIG_GUST_WIFI
switches:
  CONFIG_GUST_WIFI_SAVE: true
modules:
  wifi: module
service: State
driver: Wifi
hooks: [sim]
cached: [WIFI, WAITING]
# A script's interest in the link, with its requests and its access point.
resources: [LINK]
bindings:
  header: glue/wifi.h
  items:
    - wifi_(conn_status|frequency_bands|security_type)
    - WIFI_CHANNEL_ANY
