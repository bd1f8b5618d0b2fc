sample:
  name: Finds OCF lights and toggles them
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.ocf_client:
    tags: gust
    build_only: true
    platform_allow: frdm_k64f/mk64f12
