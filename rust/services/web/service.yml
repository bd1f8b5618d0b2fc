option: CONFIG_GUST_WEB
globals:
  AbortController: abort::controller_class
  AbortSignal: abort::signal_class
  DOMException: exception::class
  TextDecoder: decoder::class
  TextEncoder: encoder::class
  atob: atob
  btoa: btoa
  structuredClone: structured_clone
service: State
classes: [ABORT_CONTROLLER, ABORT_SIGNAL, TEXT_DECODER]
cached: [ABORT_SIGNAL, DOM_EXCEPTION]
