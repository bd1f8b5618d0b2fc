option: CONFIG_GUST_PIN_MODULES
reserved: true
modules:
  arduino101_pins: arduino_101
  k64f_pins: k64f
cached: [PIN_MODULES]
