sample:
  name: Bluetooth environmental sensing
tests:
  # rust/services/ble/tests runs the script, against the central of the sim module.
  sample.gust.ble_environment:
    tags: gust bluetooth
    build_only: true
    platform_allow: nrf52840dk/nrf52840
