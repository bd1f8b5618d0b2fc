option: CONFIG_GUST_UPLOAD
needs: [fs, startup]
switches:
  CONFIG_GUST_UPLOAD_GIVE_WAY: false
  CONFIG_GUST_UPLOAD_REQUIRE_COUNTER: false
  CONFIG_GUST_UPLOAD_SIGNED: false
  CONFIG_GUST_UPLOAD_STRICT_TRIAL: false
reserved: true
modules:
  upload: module
driver: Trial
hooks: [zephyr]
cached: [UPLOAD]
bindings:
  header: glue/upload.h
