common:
  tags: gust
  # On native_sim a thread runs on a stack of the PC's, whatever size it asked for.
  platform_allow: mps2/an385
  timeout: 600
  harness: console
  harness_config:
    type: one_line
    regex:
      - "stack: enough"
tests:
  gust.stack: {}
  gust.stack.connected:
    extra_args: EXTRA_CONF_FILE=connected.conf
