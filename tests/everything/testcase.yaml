tests:
  gust.everything:
    tags:
      - gust
      - benchmark
    platform_allow: mps2/an385
    timeout: 300
    # All modules build together, and TLS works beside Bluetooth and signed uploads.
    harness: console
    harness_config:
      type: multi_line
      regex:
        - "PSA: passed"
        - "P-256: passed"
        - "P-384: passed"
        - "RSA-2048: passed"
        - "stopped handshakes: passed"
