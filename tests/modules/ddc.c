// SPDX-License-Identifier: GPL-2.0-only
/*
 * "rig,ddc": the I2C bus to an LVDS panel's EEPROM, which eeprom.h describes.
 *
 *   rig,vdd-line	the EEPROM is fed from VDD, and answers once that has ramped up
 *   rig,stuck-ms	the clock line is stuck: each transfer times out after this long
 */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/notifier.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#include "eeprom.h"
#include "pins.h"

/* The longest ramp that the datasheets allow. */
#define RAMP_MS	10

struct ddc {
	struct i2c_adapter adapter;
	struct eeprom eeprom;
	struct notifier_block watcher;
	atomic64_t vdd_moved;
	bool on_vdd;
	u32 vdd_line;
	u32 stuck_ms;
};

static int ddc_line_moved(struct notifier_block *nb, unsigned long line, void *unused)
{
	struct ddc *ddc = container_of(nb, struct ddc, watcher);

	if (line == ddc->vdd_line)
		atomic64_set(&ddc->vdd_moved, ktime_get());
	return NOTIFY_OK;
}

static bool ddc_had_power_since(struct ddc *ddc, ktime_t start)
{
	if (!ddc->on_vdd)
		return true;

	return rig_pin_get(ddc->vdd_line) &&
	       ktime_ms_delta(start, atomic64_read(&ddc->vdd_moved)) >= RAMP_MS;
}

static int ddc_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct ddc *ddc = container_of(adapter, struct ddc, adapter);
	ktime_t start = ktime_get();

	if (ddc->stuck_ms) {
		msleep(ddc->stuck_ms);
		return -ETIMEDOUT;
	}

	for (struct i2c_msg *msg = msgs; msg < msgs + count; msg++) {
		if (!ddc_had_power_since(ddc, start) ||
		    !rig_eeprom_transfer(&ddc->eeprom, msg->addr, msg->flags & I2C_M_RD, msg->buf,
					 msg->len))
			return -ENXIO;
	}
	return ddc_had_power_since(ddc, start) ? count : -EIO;
}

static u32 ddc_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm ddc_algorithm = {
	.xfer = ddc_xfer,
	.functionality = ddc_functionality,
};

static void ddc_unwatch(void *watcher)
{
	rig_pin_unwatch(watcher);
}

static int ddc_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ddc *ddc;
	int err;

	ddc = devm_kzalloc(dev, sizeof(*ddc), GFP_KERNEL);
	if (!ddc)
		return -ENOMEM;

	ddc->on_vdd = !of_property_read_u32(dev->of_node, "rig,vdd-line", &ddc->vdd_line);
	of_property_read_u32(dev->of_node, "rig,stuck-ms", &ddc->stuck_ms);
	ddc->watcher.notifier_call = ddc_line_moved;

	err = rig_eeprom_init(&ddc->eeprom, dev) ?: rig_pin_watch(&ddc->watcher) ?:
	      devm_add_action_or_reset(dev, ddc_unwatch, &ddc->watcher);
	if (err)
		return err;

	ddc->adapter.owner = THIS_MODULE;
	ddc->adapter.algo = &ddc_algorithm;
	ddc->adapter.dev.parent = dev;
	ddc->adapter.dev.of_node = dev->of_node;
	strscpy(ddc->adapter.name, dev_name(dev));
	return devm_i2c_add_adapter(dev, &ddc->adapter);
}

static const struct of_device_id ddc_of_match[] = {
	{ .compatible = "rig,ddc" },
	{ }
};
MODULE_DEVICE_TABLE(of, ddc_of_match);

static struct platform_driver ddc_driver = {
	.probe = ddc_probe,
	.driver = {
		.name = "rig-ddc",
		.of_match_table = ddc_of_match,
	},
};
module_platform_driver(ddc_driver);

MODULE_DESCRIPTION("EDID EEPROM for the panel rig");
MODULE_LICENSE("GPL");
