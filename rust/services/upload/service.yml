option: CONFIG_GUST_UPLOAD
needs: [fs]
modules:
  upload: module
driver: Trial
cached: [UPLOAD]
