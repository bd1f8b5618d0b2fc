option: CONFIG_GUST_DIAGNOSTICS
reserved: true
modules:
  test_callbacks: callbacks
  test_memory: memory
  test_promise: promises
cached: [DIAGNOSTICS]
