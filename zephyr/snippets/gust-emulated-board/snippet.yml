name: gust-emulated-board
boards:
  /native_sim.*/:
    append:
      EXTRA_CONF_FILE: emulated.conf
      EXTRA_DTC_OVERLAY_FILE: emulated.overlay
