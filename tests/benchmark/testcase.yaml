tests:
  gust.benchmark:
    tags:
      - gust
      - benchmark
    platform_allow: mps2/an385
    timeout: 180
    # This checks that the figures are made, and not what they are.
    harness: console
    harness_config:
      type: one_line
      regex:
        - "benchmark: done"
