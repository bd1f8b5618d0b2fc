common:
  tags: gust bluetooth
  platform_allow: native_sim/native/64
  timeout: 900
  harness: pytest
tests:
  gust.ble:
    harness_config:
      pytest_args: ["-m", "not slow"]
  gust.ble.soak:
    filter: GUST_SLOW
    harness_config:
      pytest_args: ["-m", "slow"]
