// SPDX-License-Identifier: GPL-2.0-only
/*
 * Suspend to RAM for QEMU's virt, whose firmware has none: the last CPU waits
 * for an interrupt, and only wake-up sources such as the RTC are left to send
 * one. The kernel cannot take suspend operations back, so there is no unload.
 */

#include <linux/module.h>
#include <linux/suspend.h>

#include <asm/barrier.h>

static int sleep_enter(suspend_state_t state)
{
	dsb(sy);
	wfi();
	return 0;
}

static const struct platform_suspend_ops sleep_ops = {
	.valid = suspend_valid_only_mem,
	.enter = sleep_enter,
};

static int __init sleep_init(void)
{
	suspend_set_ops(&sleep_ops);
	return 0;
}
module_init(sleep_init);

MODULE_DESCRIPTION("Suspend to RAM for the panel rig");
MODULE_LICENSE("GPL");
