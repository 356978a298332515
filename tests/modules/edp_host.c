// SPDX-License-Identifier: GPL-2.0-only
/*
 * "rig,edp-host": an eDP transmitter that sees HPD itself, which the SN65DSI86's
 * driver only pretends to. Besides the properties in edp_sink.h:
 *
 *   rig,video-line	which it raises while it sends video
 *   rig,blind		it does not offer wait_hpd_asserted
 *   aux-bus		holds the panel
 */

#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/of.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>

#include "bridges.h"
#include "edp_sink.h"
#include "host.h"
#include "pins.h"

#define HPD_POLL_US	200

struct edp_host {
	struct host host;
	struct drm_dp_aux aux;
	struct edp_sink *sink;
	u32 hpd_line;
	u32 video_line;
};

static ssize_t edp_host_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	return edp_sink_transfer(container_of(aux, struct edp_host, aux)->sink, msg);
}

static int edp_host_wait_hpd(struct drm_dp_aux *aux, unsigned long us)
{
	struct edp_host *edp = container_of(aux, struct edp_host, aux);
	bool hpd;

	return read_poll_timeout(rig_pin_get, hpd, hpd, HPD_POLL_US, us, false, edp->hpd_line);
}

/* Like a real host, it asks the sink what it can take, and gives up if there is no answer. */
static bool edp_host_train(struct edp_host *edp)
{
	u8 caps[DP_RECEIVER_CAP_SIZE];

	return !drm_dp_read_dpcd_caps(&edp->aux, caps) &&
	       edp_sink_train(edp->sink, caps[DP_MAX_LINK_RATE], drm_dp_max_lane_count(caps));
}

static void edp_host_send(struct host *host, bool on)
{
	struct edp_host *edp = container_of(host, struct edp_host, host);

	rig_pin_drive(edp->video_line, on && edp_host_train(edp));
}

static int edp_host_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct device_node *np = dev->of_node;
	struct edp_host *edp;
	struct dentry *dir;
	int err;

	edp = devm_drm_bridge_alloc(dev, struct edp_host, host.bridge, &host_funcs);
	if (IS_ERR(edp))
		return PTR_ERR(edp);

	err = of_property_read_u32(np, "rig,hpd-line", &edp->hpd_line) ?:
	      of_property_read_u32(np, "rig,video-line", &edp->video_line);
	if (err)
		return dev_err_probe(dev, err, "the host needs its two lines\n");

	dir = devm_bridges_folder(dev);
	if (IS_ERR(dir))
		return PTR_ERR(dir);

	edp->sink = devm_edp_sink_create(dev, dir);
	if (IS_ERR(edp->sink))
		return PTR_ERR(edp->sink);

	edp->aux.name = dev_name(dev);
	edp->aux.dev = dev;
	edp->aux.transfer = edp_host_transfer;
	if (!of_property_read_bool(np, "rig,blind"))
		edp->aux.wait_hpd_asserted = edp_host_wait_hpd;
	drm_dp_aux_init(&edp->aux);

	edp->host.send = edp_host_send;
	edp->host.bridge.of_node = np;
	edp->host.bridge.type = DRM_MODE_CONNECTOR_eDP;

	return devm_of_dp_aux_populate_bus(&edp->aux, NULL) ?:
	       devm_drm_bridge_add(dev, &edp->host.bridge);
}

static const struct of_device_id edp_host_of_match[] = {
	{ .compatible = "rig,edp-host" },
	{ }
};
MODULE_DEVICE_TABLE(of, edp_host_of_match);

struct platform_driver edp_host_driver = {
	.probe = edp_host_probe,
	.driver = {
		.name = "rig-edp-host",
		.of_match_table = edp_host_of_match,
	},
};
