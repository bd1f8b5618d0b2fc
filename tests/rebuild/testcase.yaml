tests:
  gust.rebuild:
    tags: gust
    platform_allow: native_sim/native/64
    filter: GUST_SLOW
    timeout: 1200
    harness: pytest
    harness_config:
      pytest_root:
        - test_bindings.py
