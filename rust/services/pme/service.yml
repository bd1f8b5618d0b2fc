option: CONFIG_GUST_PME
modules:
  pme: module
service: State
cached: [PME]
