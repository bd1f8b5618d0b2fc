option: CONFIG_GUST_TIME
switches:
  CONFIG_GUST_TIME_SYNC: true
modules:
  time: module
service: State
driver: Calendar
hooks: [sim]
cached: [TIME]
bindings:
  header: glue/calendar.h
