option: CONFIG_GUST_FS
reserved: true
modules:
  fs: module
globals:
  runJS: stored::run_js
service: State<H>
driver: Fs
hooks: [zephyr]
cached: [FS, FS_DIRECTORY, FS_FILE]
resources: [FILE]
bindings:
  header: glue/fs.h
