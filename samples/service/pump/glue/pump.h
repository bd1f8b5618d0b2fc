/* SPDX-License-Identifier: Apache-2.0 */

#ifndef PUMP_H
#define PUMP_H

#include <stdbool.h>

/* Returns 0, or a negative error number. */
int gust_pump_set(bool is_running);

#endif /* PUMP_H */
