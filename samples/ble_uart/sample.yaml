sample:
  name: A serial line over Bluetooth
tests:
  # tests/ble runs the script, against Bumble.
  sample.gust.ble_uart:
    tags: gust bluetooth
    build_only: true
    platform_allow: nrf52840dk/nrf52840
