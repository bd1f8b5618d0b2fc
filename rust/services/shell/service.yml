option: CONFIG_GUST_SHELL
hooks: [zephyr]
bindings:
  header: glue/shell.h
