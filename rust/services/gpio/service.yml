option: CONFIG_GUST_GPIO
modules:
  gpio: module
board_methods: [gpio]
service: Edges
driver: Gpio
classes: [GPIO_PIN, GPIO_PORT]
cached: [GPIO, GPIO_EVENT, GPIO_HANDLER_KEY, GPIO_PIN, GPIO_PORT, GPIO_VALUE_KEY]
# The unit is a controller, and the detail a mask of its lines.
resources: [EDGES]
devicetree: gpio
