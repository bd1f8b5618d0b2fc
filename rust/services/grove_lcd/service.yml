option: CONFIG_GUST_GROVE_LCD
needs: [i2c]
modules:
  grove_lcd: module
cached: [GROVE_LCD]
