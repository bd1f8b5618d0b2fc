tests:
  gust.webusb:
    tags: gust
    platform_allow: native_sim/native/64
