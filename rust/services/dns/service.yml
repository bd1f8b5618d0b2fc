option: CONFIG_GUST_DNS
needs: [sockets]
modules:
  dns: module
  dns/promises: promises
service: State
cached: [DNS, DNS_PROMISES, ADVERTISER]
