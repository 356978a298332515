/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An I2C bus with one DSI bridge chip on it. The bus's node has the chip's
 * ordinary node as its child, for the stock driver to bind to, and:
 *
 *   rig,enable-line	the chip's EN pin; while it is low the chip is in reset
 *   rig,stream-line	high while the DSI host sends video
 *   rig,video-line	which the chip raises while it sends video on
 *   clock-frequency	of the bus; 400 kHz by default
 *
 * In debugfs, "output" in the bus's folder tells what the chip last sent.
 */
#ifndef RIG_CHIP_H
#define RIG_CHIP_H

#include <linux/i2c.h>
#include <linux/mutex.h>
#include <linux/notifier.h>

struct chip;

/* The hooks run with the chip's lock held. */
struct chip_model {
	u16 address;
	const char *id;
	void (*write)(struct chip *chip, u8 reg, u8 value);
	/* Whether video that arrives over DSI would come out. */
	bool (*passes_video)(const struct chip *chip);
	void (*describe_output)(const struct chip *chip, char *text, size_t size);
};

struct chip {
	const struct chip_model *model;
	struct i2c_adapter adapter;
	struct notifier_block watcher;
	u32 enable_line;
	u32 stream_line;
	u32 video_line;
	u32 bus_hz;

	/* Protects the rest. */
	struct mutex lock;
	u8 regs[256];
	u8 pointer;
	char output[64];
};

/* The visible size, which both chips keep at the same place. */
#define REG_LINE_LENGTH		0x20
#define REG_DISPLAY_SIZE	0x24

static inline unsigned int chip_read_u16(const struct chip *chip, u8 reg)
{
	return chip->regs[reg] | chip->regs[reg + 1] << 8;
}

int devm_chip_add(struct device *dev, struct chip *chip, const struct chip_model *model,
		  struct dentry *dir);

#endif
