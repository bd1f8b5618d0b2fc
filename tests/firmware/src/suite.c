/* SPDX-License-Identifier: Apache-2.0 */

/* Scripts that were built into the image. */

#include "common.h"

#define SCRIPT_TEST(name)                                                                          \
	ZTEST(scripts, test_##name)                                                                \
	{                                                                                          \
		zassert_ok(gust_start(#name));                                                     \
		expect_end(GUST_EXITED, 0);                                                        \
	}

/* CMake defines this as one SCRIPT_TEST for each file in tests/js/core. */
CORE_SUITE

SCRIPT_TEST(bundled)

ZTEST_SUITE(scripts, NULL, NULL, NULL, NULL, NULL);
