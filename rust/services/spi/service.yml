option: CONFIG_GUST_SPI
reserved: true
modules:
  spi: module
board_methods: [spi]
driver: Spi
classes: [SPI_BUS]
cached: [SPI, SPI_BUS]
devicetree: spi
bindings:
  header: glue/spi.h
  items: [spi_transceive]
