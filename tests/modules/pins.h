/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The far end of the rig's GPIO lines, for modules that stand in for a chip.
 * A board has one bank, and a line is its offset there.
 */
#ifndef RIG_PINS_H
#define RIG_PINS_H

#include <linux/types.h>

struct notifier_block;

/* The line's level. Any context. */
bool rig_pin_get(unsigned int line);

/* Drive a line from outside, as a panel drives HPD. It is traced. Any context. */
void rig_pin_drive(unsigned int line, bool level);

/*
 * Be called, in process context, after each edge that a GPIO consumer makes.
 * The notifier's action is the line.
 */
int rig_pin_watch(struct notifier_block *nb);
void rig_pin_unwatch(struct notifier_block *nb);

#endif
