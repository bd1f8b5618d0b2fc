option: CONFIG_GUST_OCF
needs: [sockets]
switches:
  CONFIG_GUST_OCF_ALLOW_INSECURE: false
reserved: true
modules:
  ocf: module
optional_scripts:
  ocf_client.js: CONFIG_GUST_OCF_CLIENT
service: State<H>
driver: OcfPolicy
classes: [OCF_REQUEST]
cached: [OCF]
