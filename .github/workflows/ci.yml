name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run

  twister:
    runs-on: ubuntu-24.04
    env:
      ZEPHYR_TOOLCHAIN_VARIANT: host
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
          sudo apt-get install -y clang libclang-dev device-tree-compiler ninja-build
          rustup target add x86_64-unknown-none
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
        run: west twister -p native_sim/native/64 -T gust/samples -T gust/tests --inline-logs
      - name: Lint the crates that only Zephyr builds
        run: west build -b native_sim/native/64 gust/samples/runner -t gust_clippy
