// SPDX-License-Identifier: GPL-2.0-only
/*
 * Inline functions and macros, wrapped so that Rust can call them. bindgen also
 * reads this file, for the declarations that it includes.
 */

#include <linux/backlight.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/kmemleak.h>
#include <linux/media-bus-format.h>
#include <linux/of_device.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/pwm.h>
#include <linux/regulator/consumer.h>
#include <linux/seq_file.h>
#include <linux/version.h>
#include <linux/workqueue.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#include <video/display_timing.h>

#define HAS_DP_AUX_BUS	(IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS) && \
			 IS_REACHABLE(CONFIG_DRM_DISPLAY_HELPER) && \
			 IS_ENABLED(CONFIG_DRM_DISPLAY_DP_HELPER))

int auo_backlight_disable(struct backlight_device *bd)
{
	return backlight_disable(bd);
}

int auo_backlight_enable(struct backlight_device *bd)
{
	return backlight_enable(bd);
}

int auo_backlight_get_brightness(const struct backlight_device *bd)
{
	return backlight_get_brightness(bd);
}

struct dentry *auo_debugfs_create_dir(const char *name)
{
	return debugfs_create_dir(name, NULL);
}

struct dentry *auo_debugfs_create_file(const char *name, struct dentry *parent, void *data,
				       const struct file_operations *fops)
{
	return debugfs_create_file(name, 0444, parent, data, fops);
}

void auo_debugfs_remove(struct dentry *dentry)
{
	debugfs_remove(dentry);
}

const char *auo_dev_name(const struct device *dev)
{
	return dev_name(dev);
}

void auo_device_attr_init(struct device_attribute *attr, const char *name,
			  ssize_t (*show)(struct device *dev, struct device_attribute *attr,
					  char *buf),
			  ssize_t (*store)(struct device *dev, struct device_attribute *attr,
					   const char *buf, size_t count))
{
	*attr = (struct device_attribute)__ATTR_NULL;
	sysfs_attr_init(&attr->attr);
	attr->attr.name = name;
	attr->attr.mode = 0644;
	attr->show = show;
	attr->store = store;
}

int auo_dp_aux_driver_register(struct dp_aux_ep_driver *driver)
{
	return HAS_DP_AUX_BUS ? dp_aux_dp_driver_register(driver) : 0;
}

void auo_dp_aux_driver_unregister(struct dp_aux_ep_driver *driver)
{
	if (HAS_DP_AUX_BUS)
		dp_aux_dp_driver_unregister(driver);
}

void auo_drm_dp_dpcd_set_powered(struct drm_dp_aux *aux, bool powered)
{
	if (HAS_DP_AUX_BUS)
		drm_dp_dpcd_set_powered(aux, powered);
}

void auo_fwnode_handle_put(struct fwnode_handle *fwnode)
{
	fwnode_handle_put(fwnode);
}

void auo_init_work(struct work_struct *work, work_func_t func)
{
	INIT_WORK(work, func);
}

void auo_kmemleak_not_leak(const void *ptr)
{
	kmemleak_not_leak(ptr);
}

s64 auo_ktime_get_boottime_us(void)
{
	return ktime_to_us(ktime_get_boottime());
}

void auo_mutex_init(struct mutex *mutex)
{
	mutex_init(mutex);
}

int auo_platform_driver_register(struct platform_driver *driver)
{
	return platform_driver_register(driver);
}

void auo_queue_highpri_work(struct work_struct *work)
{
	queue_work(system_highpri_wq, work);
}

void auo_usleep_range(unsigned long min, unsigned long max)
{
	usleep_range(min, max);
}
