sample:
  name: A Bluetooth heart-rate sensor
tests:
  # tests/ble runs the script, against Bumble.
  sample.gust.ble_heart_rate:
    tags: gust bluetooth
    build_only: true
    platform_allow: nrf52840dk/nrf52840
