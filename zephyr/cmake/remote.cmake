# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_REPL FEATURE repl)
