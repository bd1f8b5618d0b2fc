sample:
  name: A data logger
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.logger:
    tags: gust
    build_only: true
    platform_allow: nrf52840dk/nrf52840
