/* SPDX-License-Identifier: Apache-2.0 */

/* Runs in which one allocation fails, for --fail-allocation of CONFIG_GUST_HOST. */

#ifndef GUST_FAULTS_H
#define GUST_FAULTS_H

#include <stdbool.h>

/* Takes "script:N" or "native:N". Gives what is wrong with it, or NULL. */
const char *gust_faults_add(const char *text);

/* Runs the script once for each fault that was added, and says how each run ended. */
void gust_faults_run(const char *script);

/* The engine is starting, and allocations count from here. */
void gust_faults_begin(void);

/* Each counts an allocation, and says whether it is the one to fail. */
bool gust_script_allocation_fails(void);
bool gust_native_allocation_fails(void);

#endif /* GUST_FAULTS_H */
