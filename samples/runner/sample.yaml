sample:
  name: Runs any script on native_sim
common:
  tags: gust
  platform_allow: native_sim/native/64
  timeout: 2400
  harness: pytest
tests:
  sample.gust.runner:
    extra_configs:
      - CONFIG_GUST_TLS_CA_FILE="../../tests/host/test-authority.pem"
    harness_config:
      pytest_root:
        - ../../tests/host
      pytest_args: ["-m", "not slow"]
  sample.gust.runner.soak:
    filter: GUST_SLOW
    harness_config:
      pytest_root:
        - ../../tests/host
      pytest_args: ["-m", "slow"]
  sample.gust.runner.sanitized:
    filter: GUST_SLOW
    extra_configs:
      - CONFIG_ASAN=y
    harness_config:
      pytest_root:
        - ../../tests/host/test_misuse.py
        - ../../tests/host/test_suite.py
        - ../../tests/host/test_allocation.py::test_every_allocation_of_a_short_script
  sample.gust.runner.collecting:
    filter: GUST_SLOW
    extra_configs:
      - CONFIG_ASAN=y
      - CONFIG_GUST_COLLECT_ALWAYS=y
    harness_config:
      pytest_root:
        - ../../tests/host/test_misuse.py
