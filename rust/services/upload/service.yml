option: CONFIG_GUST_UPLOAD
needs: [fs, startup]
switches:
  CONFIG_GUST_UPLOAD_SIGNED: false
reserved: true
modules:
  upload: module
driver: Trial
hooks: [zephyr]
cached: [UPLOAD]
bindings:
  header: glue/upload.h
