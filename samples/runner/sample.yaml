sample:
  name: Runs any script on native_sim
tests:
  sample.gust.runner:
    tags: gust
    platform_allow: native_sim/native/64
    timeout: 1800
    extra_configs:
      - CONFIG_GUST_TLS_CA_FILE="../../tests/host/test-authority.pem"
    harness: pytest
    harness_config:
      pytest_root:
        - ../../tests/host
