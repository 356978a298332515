/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RIG_RAMFB_H
#define RIG_RAMFB_H

struct device;
struct drm_plane_state;
struct ramfb;

/* The ramfb behind the fw_cfg node that "rig,fw-cfg" names; NULL without that property. */
struct ramfb *devm_ramfb_get(struct device *dev);

/* Have QEMU scan out the plane's framebuffer. */
void ramfb_show(struct ramfb *ramfb, struct drm_plane_state *plane);

#endif
