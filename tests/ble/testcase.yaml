tests:
  gust.ble:
    tags: gust bluetooth
    platform_allow: native_sim/native/64
    timeout: 900
    harness: pytest
