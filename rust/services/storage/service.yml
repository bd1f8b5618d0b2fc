option: CONFIG_GUST_STORAGE
needs: [fs]
switches:
  CONFIG_GUST_WEB: true
globals:
  localStorage: api::local_storage
driver: StorageQuota
cached: [STORAGE, STORAGE_TRAPS]
