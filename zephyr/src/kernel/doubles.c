/* SPDX-License-Identifier: Apache-2.0 */

/* The part of gust.h that takes a double, which crosses to Rust only by pointer. */

#include <gust.h>

void gust_return_number_at(struct gust_call *call, const double *value);

void gust_return_number(struct gust_call *call, double value)
{
	gust_return_number_at(call, &value);
}
