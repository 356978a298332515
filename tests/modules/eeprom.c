// SPDX-License-Identifier: GPL-2.0-only
/* An EDID EEPROM. Like a 24C01, one of 128 bytes repeats itself in the upper half. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/of.h>

#include <drm/drm_edid.h>

#include "eeprom.h"

int rig_eeprom_init(struct eeprom *eeprom, struct device *dev)
{
	int size = 0;

	eeprom->bytes = of_get_property(dev->of_node, "rig,edid", &size);
	if (eeprom->bytes && size != EDID_LENGTH && size != 2 * EDID_LENGTH)
		return dev_err_probe(dev, -EINVAL, "rig,edid has %d bytes\n", size);

	eeprom->size = size;
	eeprom->byte_us = 90;
	of_property_read_u32(dev->of_node, "rig,edid-byte-us", &eeprom->byte_us);
	return 0;
}
EXPORT_SYMBOL_GPL(rig_eeprom_init);

bool rig_eeprom_transfer(struct eeprom *eeprom, u16 address, bool read, u8 *buf, size_t len)
{
	bool answers = eeprom->bytes && address == DDC_ADDR;
	unsigned long us = eeprom->byte_us * (answers ? len + 1 : 1);

	usleep_range(us, us + 1);
	if (!answers)
		return false;

	if (read) {
		for (size_t i = 0; i < len; i++)
			buf[i] = eeprom->bytes[eeprom->offset++ % eeprom->size];
	} else if (len) {
		/* It is write-protected, so only the offset counts. */
		eeprom->offset = buf[0];
	}
	return true;
}
EXPORT_SYMBOL_GPL(rig_eeprom_transfer);
