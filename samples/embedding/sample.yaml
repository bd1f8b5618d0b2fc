sample:
  name: A C application with a script
tests:
  sample.gust.embedding:
    tags: gust
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    harness: console
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - "JS: 54 degrees"
        - "C: heater on"
        - "JS: 60 degrees"
        - "C: heater off"
        - "C: stopping the script"
        - "C: heater released"
        - "C: done"
