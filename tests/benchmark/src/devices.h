/* SPDX-License-Identifier: Apache-2.0 */

/* The far side of the emulated button and I2C bus. */

#ifndef DEVICES_H
#define DEVICES_H

/* Connects the button's interrupt, and puts a chip at I2C address 0x76. */
void devices_set_up(void);

/* Raises an interrupt that starts the stopwatch, and then changes the button's level. */
void devices_toggle_button(void);

#endif /* DEVICES_H */
