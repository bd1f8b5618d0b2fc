sample:
  name: A TCP echo server
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.tcp_echo:
    tags: gust
    build_only: true
    platform_allow: frdm_k64f
