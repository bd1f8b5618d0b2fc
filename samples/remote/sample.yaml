sample:
  name: The js shell commands, and uploads over the same serial port
tests:
  sample.gust.remote:
    tags: gust
    build_only: true
    platform_allow: nrf52840dk/nrf52840
