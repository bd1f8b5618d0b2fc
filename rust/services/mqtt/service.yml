option: CONFIG_GUST_MQTT
needs: [net]
switches:
  CONFIG_GUST_WS: true
modules:
  mqtt: module
classes: [CLIENT]
cached: [MQTT, CLIENT_CLASS]
