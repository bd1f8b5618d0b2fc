option: CONFIG_GUST_AIO
reserved: true
modules:
  aio: module
board_methods: [aio]
driver: Adc
classes: [AIO_PIN]
cached: [AIO, AIO_PIN]
devicetree: aio
bindings:
  header: glue/aio.h
  items: [adc_channel_setup, adc_read]
