sample:
  name: Blinky
common:
  tags: gust
tests:
  # tests/firmware runs this script too, and watches the LED.
  sample.gust.blinky.lean:
    platform_allow: mps2/an385
    extra_args: EXTRA_CONF_FILE=lean.conf
    harness: console
    harness_config:
      type: one_line
      regex:
        # This board's buttons have no interrupts.
        - "blinking without a button \\(SystemError"
