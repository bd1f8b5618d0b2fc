tests:
  gust.bundled:
    tags: gust
    # On native_sim errors go to standard error, which the console harness does not read.
    platform_allow: mps2/an385
    # It needs the gust command, so it is skipped unless the environment names one.
    filter: GUST_COMMAND
    harness: console
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - "counted to 2"
        - "Uncaught RangeError: over the limit"
        - "^    at src/counter.ts:11\\s*$"
        - "^    at src/main.ts:9\\s*$"
