tests:
  gust.month:
    tags: gust
    platform_allow: native_sim/native/64
    timeout: 900
    # native_sim spends the PC's time on every tick, even an idle one.
    extra_configs:
      - CONFIG_SYS_CLOCK_TICKS_PER_SEC=100
    harness: pytest
    harness_config:
      pytest_root:
        - test_month.py
