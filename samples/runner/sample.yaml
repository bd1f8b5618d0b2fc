sample:
  name: Runs any script on native_sim
tests:
  sample.gust.runner:
    tags: gust
    platform_allow: native_sim/native/64
    timeout: 900
    harness: pytest
    harness_config:
      pytest_root:
        - ../../tests/host
