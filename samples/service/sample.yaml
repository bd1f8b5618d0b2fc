sample:
  name: An application's own service in Rust
tests:
  sample.gust.service:
    tags: gust
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    harness: console
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - "pump: on"
        - "pump: off"
        - "watered; 450 ml left today"
        - "RangeError: pump.dose: that is more than is left of today's water"
        - "pump: on"
        - "stopping in the middle of a dose"
        - "pump: off"
