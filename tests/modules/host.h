/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A link's transmitter inside the SoC, as a DRM bridge: port 0 comes from the
 * display controller, and port 1 goes on. Allocate it with host_funcs.
 */
#ifndef RIG_HOST_H
#define RIG_HOST_H

#include <drm/drm_bridge.h>

struct host {
	struct drm_bridge bridge;
	/* Start or stop video. */
	void (*send)(struct host *host, bool on);
};

extern const struct drm_bridge_funcs host_funcs;

#endif
