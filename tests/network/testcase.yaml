tests:
  gust.network:
    tags:
      - gust
      - benchmark
    platform_allow: mps2/an385
    timeout: 240
    # This checks the calls on a Cortex-M stack, and that the figures are made, but not what they are.
    harness: console
    harness_config:
      type: multi_line
      regex:
        - "at the end of the stack: deep deep deep"
        - "idle WebSocket"
        - "echo of 40000 bytes"
        - "served file of 1 MiB"
        - "idle MQTT 5"
        - "MQTT with little heap: 932 refused, 8 KiB (taken|EMSGSIZE)"
        - "MQTT at the end of the stack: deep"
