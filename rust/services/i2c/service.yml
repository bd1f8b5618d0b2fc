option: CONFIG_GUST_I2C
reserved: true
modules:
  i2c: module
board_methods: [i2c]
driver: I2c
classes: [I2C_BUS]
cached: [I2C, I2C_BUS]
devicetree: i2c
bindings:
  header: glue/i2c.h
  items: ['i2c_(configure|read|write|write_read)', 'I2C_SPEED_.*']
