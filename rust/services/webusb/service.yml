option: CONFIG_GUST_WEBUSB
reserved: true
modules:
  webusb: module
service: Device
driver: WebUsb
cached: [WEB_USB]
resources: [WEB_USB]
bindings:
  header: glue/webusb.h
