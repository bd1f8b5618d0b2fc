# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_OCF FEATURE ocf SCRIPTS runtime/ocf.js runtime/ocf_identity.js)
gust_module(GUST_OCF_CLIENT SCRIPTS
  runtime/ocf_client.js runtime/ocf_discovery.js runtime/ocf_peers.js)
gust_module(GUST_OCF_SERVER SCRIPTS runtime/ocf_server.js)
gust_module(GUST_OCF_ALLOW_INSECURE FEATURE ocf-insecure)
