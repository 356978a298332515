/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The EEPROM that holds a panel's EDID, as described by its owner's node:
 *
 *   rig,edid			its 128 or 256 bytes; without them there is no EEPROM
 *   rig,edid-byte-us		the time a byte takes; by default that of 100 kHz
 */
#ifndef RIG_EEPROM_H
#define RIG_EEPROM_H

#include <linux/types.h>

struct device;

struct eeprom {
	const u8 *bytes;
	unsigned int size;
	u32 byte_us;
	u8 offset;
};

int rig_eeprom_init(struct eeprom *eeprom, struct device *dev);

/* One I2C message, which takes its time. False if nothing answers at that address. */
bool rig_eeprom_transfer(struct eeprom *eeprom, u16 address, bool read, u8 *buf, size_t len);

#endif
