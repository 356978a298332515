// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loading this module leaks memory and reads some that it has freed, to show
 * that the rig would notice if the driver did.
 */

#include <linux/module.h>
#include <linux/slab.h>

static void *allocate(void)
{
	void *memory = kzalloc(48, GFP_KERNEL);

	OPTIMIZER_HIDE_VAR(memory);
	return memory;
}

static int __init bugs_init(void)
{
	char *freed = allocate(), *stale = freed;

	if (!freed)
		return -ENOMEM;

	OPTIMIZER_HIDE_VAR(stale);
	kfree(freed);
	READ_ONCE(*stale);

	/* Several, since a stray copy of a pointer hides one. */
	for (int i = 0; i < 8; i++)
		allocate();
	return 0;
}
module_init(bugs_init);

MODULE_DESCRIPTION("Deliberate memory errors, for the panel rig's own tests");
MODULE_LICENSE("GPL");
