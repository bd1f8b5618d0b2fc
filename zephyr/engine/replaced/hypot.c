/* SPDX-License-Identifier: Apache-2.0 */

/* Math.hypot, where JerryScript's overflows or vanishes as soon as a square does. */

#define ecma_builtin_math_dispatch_routine engine_ecma_builtin_math_dispatch_routine
#include "ecma-builtin-math.c"
#undef ecma_builtin_math_dispatch_routine

REPLACES(ecma_builtin_math_dispatch_routine);

static __attribute__((noinline)) ecma_value_t hypotenuse(const ecma_value_t args[], uint32_t count)
{
	/* Scaling by a power of two loses nothing, and one of these keeps every square in range. */
	static const double scales[] = {1, 0x1p-600, 0x1p600};
	double sums[] = {0, 0, 0};
	bool is_infinite = false;

	for (uint32_t i = 0; i < count; i++) {
		double side;

		if (ECMA_IS_VALUE_ERROR(ecma_op_to_number(args[i], &side))) {
			return ECMA_VALUE_ERROR;
		}
		is_infinite |= ecma_number_is_infinity(side);
		for (int j = 0; j < 3; j++) {
			sums[j] += side * scales[j] * (side * scales[j]);
		}
	}

	int best = ecma_number_is_infinity(sums[0]) ? 1 : sums[0] < 0x1p-900 ? 2 : 0;

	/* An infinite side wins even over NaN. */
	return ecma_make_number_value(is_infinite ? INFINITY : sqrt(sums[best]) / scales[best]);
}

ecma_value_t ecma_builtin_math_dispatch_routine(uint8_t routine, ecma_value_t this,
						const ecma_value_t args[], uint32_t count)
{
	return routine == ECMA_MATH_OBJECT_HYPOT
		       ? hypotenuse(args, count)
		       : engine_ecma_builtin_math_dispatch_routine(routine, this, args, count);
}
