# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_OCF FEATURE ocf)
gust_module(GUST_OCF_ALLOW_INSECURE FEATURE ocf-insecure)
