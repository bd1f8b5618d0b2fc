name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: sudo apt-get update && sudo apt-get install -y mosquitto mosquitto-clients
      - run: .ci/run

  twister:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        include:
          - board: native_sim/native/64
            toolchain: host
            target: x86_64-unknown-none
            packages: mosquitto mosquitto-clients
          - board: mps2/an385
            toolchain: cross-compile
            target: thumbv7m-none-eabi
            packages: gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm
            options: -x=TOOLCHAIN_HAS_PICOLIBC=ON
    env:
      ZEPHYR_TOOLCHAIN_VARIANT: ${{ matrix.toolchain }}
      CROSS_COMPILE: ${{ matrix.toolchain == 'cross-compile' && '/usr/bin/arm-none-eabi-' || '' }}
      GUST_COMMAND: ${{ github.workspace }}/gust/target/debug/gust
      # The sanitizers, the soaks and the test of the build run each night.
      GUST_SLOW: ${{ github.event_name == 'schedule' && '1' || '' }}
    steps:
      - uses: actions/checkout@v4
        with:
          path: gust
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install the tools
        run: |
          sudo apt-get update
          sudo apt-get install -y clang libclang-dev device-tree-compiler ninja-build ${{ matrix.packages }}
          rustup target add ${{ matrix.target }}
          pip install west
      - name: Make the workspace
        run: |
          west init -l gust
          west update --narrow -o=--depth=1
          pip install -r zephyr/scripts/requirements-base.txt \
            -r zephyr/scripts/requirements-build-test.txt \
            -r zephyr/scripts/requirements-run-test.txt
          pip install -r gust/scripts/requirements.txt -r gust/tests/ble/requirements.txt
          cd gust && npm ci && cargo build --locked
      - name: Let the tests make network namespaces
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Run Twister
        run: >
          west twister -p ${{ matrix.board }} -T gust/samples -T gust/tests --inline-logs
          ${{ matrix.options }}
      - name: Lint the crates that only Zephyr builds
        if: matrix.toolchain == 'host'
        run: west build -b native_sim/native/64 gust/samples/runner -t gust_clippy
