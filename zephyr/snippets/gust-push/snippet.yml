name: gust-push
append:
  EXTRA_CONF_FILE: push.conf
boards:
  /native_sim.*/:
    append:
      EXTRA_DTC_OVERLAY_FILE: native_sim.overlay
