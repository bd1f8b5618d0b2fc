option: CONFIG_GUST_DIAGNOSTICS
modules:
  test_callbacks: callbacks
  test_memory: memory
  test_promise: promises
cached: [DIAGNOSTICS]
