sample:
  name: An OCF temperature sensor
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.ocf_temperature:
    tags: gust
    build_only: true
    platform_allow: frdm_k64f/mk64f12
