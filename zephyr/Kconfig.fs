# SPDX-License-Identifier: Apache-2.0

config GUST_FS
	bool "fs"
