option: CONFIG_GUST_BLE
switches:
  CONFIG_GUST_BLE_RADIO: false
modules:
  ble: module
  ble-peripheral: peripheral
  bluetooth-peripheral: peripheral
optional_scripts:
  ble_peripheral.js: CONFIG_GUST_BLE_PERIPHERAL_API
  sim_ble.js: CONFIG_GUST_EMULATED_BOARD
  sim_ble_stack.js: CONFIG_GUST_EMULATED_BOARD
service: State<H>
driver: Ble
cached: [BLE, BLE_PERIPHERAL, BLE_SHARED]
resources: [BLUETOOTH]
bindings:
  header: glue/ble.h
