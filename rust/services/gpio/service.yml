option: CONFIG_GUST_GPIO
reserved: true
modules:
  gpio: module
board_methods: [gpio]
service: Lines
driver: Gpio
classes: [GPIO_PIN, GPIO_PORT]
cached: [GPIO, GPIO_EVENT, GPIO_HANDLER_KEY, GPIO_PIN, GPIO_PORT, GPIO_VALUE_KEY]
# The unit is a controller, and the detail a mask of its lines.
# The lines of a controller that are watched; and those that go to one level when the script ends.
resources: [EDGES, EXIT_LEVEL]
devicetree: gpio
