tests:
  gust.firmware:
    tags: gust
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    timeout: 300
