sample:
  name: A dashboard on a display
tests:
  # tests/host runs the script, on samples/runner.
  sample.gust.display:
    tags: gust
    build_only: true
    platform_allow: nrf52840dk/nrf52840
    extra_args: SHIELD=st7735r_ada_160x128
    # With every other device module too, so that one build checks them on real drivers.
    extra_configs:
      - CONFIG_GUST_BMP280_JS=y
      - CONFIG_GUST_GROVELCD_JS=y
      - CONFIG_GUST_GROVE_LCD=y
      - CONFIG_GUST_PME=y
      - CONFIG_GUST_ST7735_JS=y
      - CONFIG_GUST_WEBUSB=y
