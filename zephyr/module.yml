name: gust
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
  depends:
    - lang-rust
  settings:
    dts_root: .
    snippet_root: zephyr
samples:
  - samples
tests:
  - tests
