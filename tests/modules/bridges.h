/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RIG_BRIDGES_H
#define RIG_BRIDGES_H

#include <linux/platform_device.h>

extern struct platform_driver dsi_host_driver;
extern struct platform_driver edp_host_driver;
extern struct platform_driver sn65dsi83_bus_driver;
extern struct platform_driver sn65dsi86_bus_driver;

/* A folder in debugfs' rig-bridges that is named after the device and goes with it. */
struct dentry *devm_bridges_folder(struct device *dev);

#endif
