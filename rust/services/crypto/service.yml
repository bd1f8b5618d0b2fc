option: CONFIG_GUST_CRYPTO
modules:
  crypto: module
globals:
  crypto: module
driver: Entropy
classes: [HASH]
cached: [CRYPTO, HASH]
bindings:
  header: glue/entropy.h
