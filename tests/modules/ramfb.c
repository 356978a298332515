// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scan-out through QEMU's ramfb, which shows the guest memory that is described
 * in the fw_cfg file "etc/ramfb".
 */

#include <linux/dma-mapping.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/of_address.h>
#include <uapi/linux/qemu_fw_cfg.h>

#include <drm/drm_fb_dma_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_plane.h>

#include "ramfb.h"

#define REG_DATA	0x00
#define REG_SELECT	0x08
#define REG_DMA_HIGH	0x10
#define REG_DMA_LOW	0x14

struct ramfb_file {
	__be64 address;
	__be32 fourcc;
	__be32 flags;
	__be32 width;
	__be32 height;
	__be32 stride;
} __packed;

struct ramfb_request {
	struct fw_cfg_dma_access access;
	struct ramfb_file file;
};

struct ramfb {
	void __iomem *regs;
	struct ramfb_request *request;
	dma_addr_t request_dma;
	u16 key;
};

static int find_key(void __iomem *regs)
{
	struct fw_cfg_file file;
	__be32 count;

	iowrite16be(FW_CFG_FILE_DIR, regs + REG_SELECT);
	ioread8_rep(regs + REG_DATA, &count, sizeof(count));
	for (u32 i = 0; i < be32_to_cpu(count); i++) {
		ioread8_rep(regs + REG_DATA, &file, sizeof(file));
		if (!strncmp(file.name, "etc/ramfb", sizeof(file.name)))
			return be16_to_cpu(file.select);
	}
	return -ENODEV;
}

struct ramfb *devm_ramfb_get(struct device *dev)
{
	struct device_node *np __free(device_node) =
		of_parse_phandle(dev->of_node, "rig,fw-cfg", 0);
	struct ramfb *ramfb;
	int key;

	if (!np)
		return NULL;

	ramfb = devm_kzalloc(dev, sizeof(*ramfb), GFP_KERNEL);
	if (!ramfb)
		return ERR_PTR(-ENOMEM);

	ramfb->request = dmam_alloc_coherent(dev, sizeof(*ramfb->request), &ramfb->request_dma,
					     GFP_KERNEL);
	if (!ramfb->request)
		return ERR_PTR(-ENOMEM);

	ramfb->regs = devm_of_iomap(dev, np, 0, NULL);
	if (IS_ERR(ramfb->regs))
		return ERR_CAST(ramfb->regs);

	key = find_key(ramfb->regs);
	if (key < 0)
		return ERR_PTR(key);

	ramfb->key = key;
	return ramfb;
}

void ramfb_show(struct ramfb *ramfb, struct drm_plane_state *plane)
{
	struct drm_framebuffer *fb = plane->fb;
	struct ramfb_request *request = ramfb->request;
	u64 dma = ramfb->request_dma;

	request->file = (struct ramfb_file) {
		.address = cpu_to_be64(drm_fb_dma_get_gem_addr(fb, plane, 0)),
		.fourcc = cpu_to_be32(fb->format->format),
		.width = cpu_to_be32(plane->crtc_w),
		.height = cpu_to_be32(plane->crtc_h),
		.stride = cpu_to_be32(fb->pitches[0]),
	};
	request->access = (struct fw_cfg_dma_access) {
		.control = cpu_to_be32(ramfb->key << 16 | FW_CFG_DMA_CTL_SELECT |
				       FW_CFG_DMA_CTL_WRITE),
		.length = cpu_to_be32(sizeof(request->file)),
		.address = cpu_to_be64(dma + offsetof(struct ramfb_request, file)),
	};

	/* QEMU carries the request out during the second write. */
	iowrite32be(upper_32_bits(dma), ramfb->regs + REG_DMA_HIGH);
	iowrite32be(lower_32_bits(dma), ramfb->regs + REG_DMA_LOW);
	WARN_ON(READ_ONCE(request->access.control));
}
