option: CONFIG_GUST_SHELL
bindings:
  header: glue/shell.h
