# What every build has. The paths start at the gust-core crate.
switches:
  CONFIG_GUST_EVAL: false
  CONFIG_GUST_HOST: false
reserved: true
modules:
  buffer: buffer::module
  console: console::module
  events: events::module
  mathstubs: process::math_stubs
  performance: process::performance
  timers: timers::module
globals:
  require: require::function
  module: require::main_module
  exports: require::main_exports
  console: console::module
  print: console::print
  Buffer: buffer::class
  performance: process::performance
  process: process::module
  MathStubs: process::math_stubs
  stopJS: process::stop_js
global_members:
  timers::module:
    - setTimeout
    - setInterval
    - setImmediate
    - queueMicrotask
    - clearTimeout
    - clearInterval
    - clearImmediate
  errors::classes: [SecurityError, NotSupportedError, TimeoutError, NetworkError, SystemError]
