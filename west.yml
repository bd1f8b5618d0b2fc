manifest:
  version: "0.13"

  self:
    path: gust
    west-commands: zephyr/scripts/west-commands.yml

  remotes:
    - name: zephyrproject-rtos
      url-base: https://github.com/zephyrproject-rtos
    - name: jerryscript-project
      url-base: https://github.com/jerryscript-project

  projects:
    - name: zephyr
      remote: zephyrproject-rtos
      revision: v4.3.0
      import:
        name-allowlist:
          - cmsis_6    # every Cortex-M board
          - hal_nordic # nrf52840dk
          - hal_nxp    # frdm_k64f
          - hal_stm32  # nucleo_f411re and disco_l475_iot1
          - littlefs   # fs
          - mbedtls    # wss://, Bluetooth pairing and signed uploads
          - picolibc   # for toolchains that do not bring their own
          - zcbor      # MCUmgr, for gust push

    - name: zephyr-lang-rust
      remote: zephyrproject-rtos
      revision: ab3e546232bfa2f4e16d6c5156b9d9500885b4e8
      path: modules/lang/rust

    - name: jerryscript
      remote: jerryscript-project
      revision: v3.0.0
      path: modules/lib/jerryscript
