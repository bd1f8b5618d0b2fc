modules:
  pump: api::module
service: State<H>
driver: Motor
cached: [MODULE]
resources: [MOTOR]
bindings:
  header: glue/pump.h
