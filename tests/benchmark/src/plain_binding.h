/* SPDX-License-Identifier: Apache-2.0 */

#ifndef PLAIN_BINDING_H
#define PLAIN_BINDING_H

/* Defines the global `plain`. For the script's thread only. */
void plain_binding_install(void);

#endif /* PLAIN_BINDING_H */
