// SPDX-License-Identifier: GPL-2.0-only
/* What the two bridge chips share: the bus, the register file, reset and the video mark. */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/of.h>
#include <linux/seq_file.h>

#include "chip.h"
#include "pins.h"

/* Eight bits and the acknowledgment. */
#define CLOCKS_PER_BYTE	9

static void chip_reset(struct chip *chip)
{
	memset(chip->regs, 0, sizeof(chip->regs));
	memcpy(chip->regs, chip->model->id, strlen(chip->model->id));
}

static void chip_mark_video(struct chip *chip)
{
	bool video = rig_pin_get(chip->stream_line) && chip->model->passes_video(chip);

	if (video == rig_pin_get(chip->video_line))
		return;

	rig_pin_drive(chip->video_line, video);
	if (video)
		chip->model->describe_output(chip, chip->output, sizeof(chip->output));
}

static int chip_line_moved(struct notifier_block *nb, unsigned long line, void *unused)
{
	struct chip *chip = container_of(nb, struct chip, watcher);

	if (line != chip->enable_line && line != chip->stream_line)
		return NOTIFY_DONE;

	guard(mutex)(&chip->lock);
	if (!rig_pin_get(chip->enable_line))
		chip_reset(chip);
	chip_mark_video(chip);
	return NOTIFY_OK;
}

static int chip_message(struct chip *chip, struct i2c_msg *msg)
{
	unsigned long us = (msg->len + 1) * CLOCKS_PER_BYTE * MSEC_PER_SEC / (chip->bus_hz / 1000);

	/* To sleep and wake would take as long again on a debug kernel. */
	udelay(us);

	guard(mutex)(&chip->lock);
	if (msg->addr != chip->model->address || !rig_pin_get(chip->enable_line))
		return -ENXIO;

	for (int i = 0; i < msg->len; i++) {
		if (msg->flags & I2C_M_RD)
			msg->buf[i] = chip->regs[chip->pointer++];
		else if (i == 0)
			chip->pointer = msg->buf[0];
		else
			chip->model->write(chip, chip->pointer++, msg->buf[i]);
	}
	chip_mark_video(chip);
	return 0;
}

static int chip_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct chip *chip = container_of(adapter, struct chip, adapter);
	int err = 0;

	for (int i = 0; i < count && !err; i++)
		err = chip_message(chip, &msgs[i]);
	return err ?: count;
}

static u32 chip_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm chip_algorithm = {
	.xfer = chip_xfer,
	.functionality = chip_functionality,
};

static int output_show(struct seq_file *file, void *unused)
{
	struct chip *chip = file->private;

	guard(mutex)(&chip->lock);
	seq_printf(file, "%s\n", chip->output);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(output);

static void chip_unwatch(void *watcher)
{
	rig_pin_unwatch(watcher);
}

int devm_chip_add(struct device *dev, struct chip *chip, const struct chip_model *model,
		  struct dentry *dir)
{
	struct device_node *np = dev->of_node;
	int err;

	err = of_property_read_u32(np, "rig,enable-line", &chip->enable_line) ?:
	      of_property_read_u32(np, "rig,stream-line", &chip->stream_line) ?:
	      of_property_read_u32(np, "rig,video-line", &chip->video_line);
	if (err)
		return dev_err_probe(dev, err, "the chip needs its three lines\n");

	chip->bus_hz = I2C_MAX_FAST_MODE_FREQ;
	of_property_read_u32(np, "clock-frequency", &chip->bus_hz);
	if (chip->bus_hz < I2C_MAX_STANDARD_MODE_FREQ)
		return dev_err_probe(dev, -EINVAL, "clock-frequency is below 100 kHz\n");

	chip->model = model;
	chip->watcher.notifier_call = chip_line_moved;
	mutex_init(&chip->lock);
	chip_reset(chip);
	debugfs_create_file("output", 0400, dir, chip, &output_fops);

	err = rig_pin_watch(&chip->watcher) ?:
	      devm_add_action_or_reset(dev, chip_unwatch, &chip->watcher);
	if (err)
		return err;

	chip->adapter.owner = THIS_MODULE;
	chip->adapter.algo = &chip_algorithm;
	chip->adapter.dev.parent = dev;
	chip->adapter.dev.of_node = np;
	strscpy(chip->adapter.name, dev_name(dev));
	return devm_i2c_add_adapter(dev, &chip->adapter);
}
