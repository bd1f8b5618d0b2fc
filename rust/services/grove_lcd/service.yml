option: CONFIG_GUST_GROVE_LCD
needs: [i2c]
reserved: true
modules:
  grove_lcd: module
cached: [GROVE_LCD]
