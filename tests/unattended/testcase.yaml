tests:
  gust.unattended:
    tags: gust
    platform_allow: mps2/an385
    timeout: 300
