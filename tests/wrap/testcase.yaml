tests:
  gust.wrap:
    tags: gust
    platform_allow: native_sim/native/64
    timeout: 300
    harness: console
    harness_config:
      type: one_line
      regex:
        - "wrap: on time"
