option: CONFIG_GUST_PME
reserved: true
modules:
  pme: module
service: State
cached: [PME]
