sample:
  name: A page with a live plot and a switch
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.live_page:
    tags: gust
    build_only: true
    platform_allow: frdm_k64f
