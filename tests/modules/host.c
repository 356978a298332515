// SPDX-License-Identifier: GPL-2.0-only
/* The DRM side of the DSI and eDP hosts. */

#include <linux/version.h>

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_device.h>

#include "host.h"

#if LINUX_VERSION_MAJOR < 7
#define modeset drm_atomic_state
#else
#define modeset drm_atomic_commit
#endif

/* Looking anew at each attach lets the display controller find a panel that was bound again. */
static int host_attach(struct drm_bridge *bridge, struct drm_encoder *encoder,
		       enum drm_bridge_attach_flags flags)
{
	struct drm_bridge *next = devm_drm_of_get_bridge(encoder->dev->dev, bridge->of_node, 1, 0);

	if (IS_ERR(next))
		return PTR_ERR(next);

	return drm_bridge_attach(encoder, next, bridge, flags);
}

static void host_enable(struct drm_bridge *bridge, struct modeset *state)
{
	struct host *host = container_of(bridge, struct host, bridge);

	host->send(host, true);
}

static void host_disable(struct drm_bridge *bridge, struct modeset *state)
{
	struct host *host = container_of(bridge, struct host, bridge);

	host->send(host, false);
}

const struct drm_bridge_funcs host_funcs = {
	.attach = host_attach,
	.atomic_enable = host_enable,
	.atomic_disable = host_disable,
	.atomic_duplicate_state = drm_atomic_helper_bridge_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_bridge_destroy_state,
#if LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL < 703
	.atomic_reset = drm_atomic_helper_bridge_reset,
#else
	.atomic_create_state = drm_atomic_helper_bridge_create_state,
#endif
};
