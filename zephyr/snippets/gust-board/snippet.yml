name: gust-board
boards:
  /native_sim.*/:
    append:
      EXTRA_CONF_FILE: ../../../boards/emulated.conf
      EXTRA_DTC_OVERLAY_FILE: ../../../boards/emulated.overlay
  /frdm_k64f.*/:
    append:
      EXTRA_DTC_OVERLAY_FILE: ../../../boards/frdm_k64f.overlay
  nrf52840dk/nrf52840:
    append:
      EXTRA_DTC_OVERLAY_FILE: ../../../boards/nrf52840dk.overlay
  /nucleo_f411re.*/:
    append:
      EXTRA_DTC_OVERLAY_FILE: ../../../boards/nucleo_f411re.overlay
