option: CONFIG_GUST_EMULATED_BOARD
needs: [aio, ble, gfx, gpio, i2c, pwm, sensors, spi, uart, webusb]
reserved: true
modules:
  sim: controls::module
service: State
driver: Emulator
cached: [SIM]
bindings:
  header: glue/emulated.h
