// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loading this module logs what a brightness write costs on the backlight that
 * its parameter names. Under -icount shift=0, a nanosecond is an instruction.
 */

#include <linux/backlight.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/sched.h>

#include <trace/events/kmem.h>

#define BATCHES	10
#define WRITES	100

static char *device;
module_param(device, charp, 0);
MODULE_PARM_DESC(device, "Name of a backlight that is lit and has at least 200 levels");

static struct task_struct *writer;
static unsigned int allocations;

static void count_kmalloc(void *data, unsigned long site, const void *ptr, size_t wanted,
			  size_t size, gfp_t flags, int node)
{
	if (in_task() && current == writer)
		allocations++;
}

static void count_cache_alloc(void *data, unsigned long site, const void *ptr,
			      struct kmem_cache *cache, gfp_t flags, int node)
{
	count_kmalloc(data, site, ptr, 0, 0, flags, node);
}

/* What sysfs does with the number, which includes the class's uevent. */
static int write_through_class(struct backlight_device *backlight, unsigned int level)
{
	return backlight_device_set_brightness(backlight, level);
}

static int write_to_driver(struct backlight_device *backlight, unsigned int level)
{
	backlight->props.brightness = level;
	return backlight_update_status(backlight);
}

typedef int write_fn(struct backlight_device *backlight, unsigned int level);

static int write_batch(struct backlight_device *backlight, write_fn *write)
{
	int err = 0;

	for (int i = 0; i < WRITES && !err; i++)
		err = write(backlight, 1 + 2 * i);
	return err;
}

static int measure(struct backlight_device *backlight, const char *name, write_fn *write)
{
	u64 least = U64_MAX;
	int err;

	/* The quickest batch is one that no interrupt fell into. */
	for (int i = 0; i < BATCHES; i++) {
		u64 start = ktime_get_ns();

		err = write_batch(backlight, write);
		if (err)
			return err;
		least = min(least, ktime_get_ns() - start);
	}

	writer = current;
	err = register_trace_kmalloc(count_kmalloc, NULL) ?:
	      register_trace_kmem_cache_alloc(count_cache_alloc, NULL);
	if (!err) {
		/* Registering allocates too. */
		allocations = 0;
		err = write_batch(backlight, write);
		pr_info("rig-meter: %s %llu ns %u allocations\n", name, div_u64(least, WRITES),
			DIV_ROUND_UP(allocations, WRITES));
	}
	unregister_trace_kmem_cache_alloc(count_cache_alloc, NULL);
	unregister_trace_kmalloc(count_kmalloc, NULL);
	tracepoint_synchronize_unregister();
	return err;
}

static int __init meter_init(void)
{
	struct backlight_device *backlight = device ? backlight_device_get_by_name(device) : NULL;
	int err;

	if (!backlight)
		return -ENODEV;

	err = measure(backlight, "driver", write_to_driver) ?:
	      measure(backlight, "class", write_through_class);
	put_device(&backlight->dev);
	return err;
}
module_init(meter_init);

MODULE_DESCRIPTION("Measures a brightness write, for the panel rig");
MODULE_LICENSE("GPL");
