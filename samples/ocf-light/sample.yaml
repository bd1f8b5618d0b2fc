sample:
  name: The board's LED as an OCF light
tests:
  # tests/host also runs the script, on samples/runner.
  sample.gust.ocf_light:
    tags: gust
    platform_allow: native_sim/native/64
    timeout: 300
    harness: pytest
    harness_config:
      pytest_root:
        - ../../tests/host/ocf_light_firmware.py
    # Storage, and the defaults of a microcontroller.
    extra_configs:
      - CONFIG_GUST_FS=y
      - CONFIG_GUST_HEAP_SIZE=48
      - CONFIG_GUST_NATIVE_HEAP_SIZE=28
      - CONFIG_GUST_OCF_BUFFER_SIZE=10
      - CONFIG_GUST_OCF_MAX_BODY_SIZE=4096
      - CONFIG_GUST_OCF_MAX_EXCHANGES=4
      - CONFIG_GUST_OCF_MAX_ITEMS=256
      - CONFIG_GUST_OCF_MAX_OBSERVERS=8
      - CONFIG_GUST_OCF_MAX_RESOURCES=16
      - CONFIG_GUST_OCF_RECENT_MESSAGES=16
