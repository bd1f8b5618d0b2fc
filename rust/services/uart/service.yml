option: CONFIG_GUST_UART
reserved: true
modules:
  uart: module
board_methods: [uart]
service: Ports
driver: Uart
hooks: [sim]
classes: [UART]
cached: [UART, UART_PORT]
resources: [UART]
devicetree: uart
bindings:
  header: glue/uart.h
  items: ['uart_config_(parity|stop_bits|data_bits|flow_control)']
