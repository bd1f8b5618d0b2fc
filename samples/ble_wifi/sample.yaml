sample:
  name: Wi-Fi credentials over encrypted Bluetooth
tests:
  # tests/host/test_samples.py runs the script, against the sim module's central and radio.
  sample.gust.ble_wifi:
    tags: gust bluetooth wifi
    build_only: true
    platform_allow: disco_l475_iot1
