option: CONFIG_GUST_STORED_START
needs: [fs]
bindings:
  header: glue/volume.h
  items: [fs_close, fs_rename]
