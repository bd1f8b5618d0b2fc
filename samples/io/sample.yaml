sample:
  name: Board I/O and sensors
common:
  tags: gust
  # tests/host runs each script, on samples/runner.
  build_only: true
tests:
  sample.gust.io:
    platform_allow:
      - frdm_k64f
      - nucleo_f411re
  sample.gust.io.usb_console:
    platform_allow: nrf52840dk/nrf52840
    required_snippets:
      - gust-usb-console
