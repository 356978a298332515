/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How panels are wired to &pins. Panel N has PWM channel N and sixteen lines,
 * of which the upper eight are free for a bridge or another chip.
 * tools/rig/src/pin.rs and tools/rig/guest/lib.sh follow this file.
 */
#include <dt-bindings/gpio/gpio.h>
#include <dt-bindings/pwm/pwm.h>

#define LINE(panel, pin)	((panel) * 16 + (pin))

#define VDD	0
#define VLED	1
#define PWM	2	/* where pwm-gpio makes the PWM */
#define LED_EN	3
#define VIDEO	4
#define ENABLE	5
#define DCR_EN	6
#define HPD	7
