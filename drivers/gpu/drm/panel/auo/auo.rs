// SPDX-License-Identifier: GPL-2.0-only

//! DRM panel driver for AUO notebook LCDs, which keeps the datasheets' power sequences.
//!
//! It is built in three layers. [`facts`] knows the panels but not the kernel, [`abstractions`]
//! knows the kernel but not the panels, and the other modules join the two in safe Rust.
//!
//! # Limits
//!
//! - The datasheets print the limits of each interval, but which edges most of them lie between
//!   is inferred. The driver has run in QEMU, and not on a physical panel.
//! - Video is the host's to start and stop. The driver keeps each minimum around it, but can only
//!   report a maximum that the host overruns.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod abstractions;
mod config;
mod ddc;
#[allow(dead_code, unreachable_pub)] // Some of it serves only the host tool.
mod facts;
mod hpd;
mod panel;
mod pins;
mod power;
mod state;
mod status;
mod tree;

use abstractions::{backlight, bus, debugfs, dp_aux::Aux, drm_panel, of, sysfs};
use config::{Config, Named};
use core::ffi::CStr;
use ddc::Ddc;
use facts::{sequencer::Sequencer, table::MODELS};
use hpd::Hpd;
use kernel::{device::Device, prelude::*, sync::Arc};
use panel::Panel;
use pins::Pins;
use power::Power;
use state::{State, System};
use tree::Tree;

module! {
    type: AuoModule,
    name: "panel_auo",
    description: "AUO notebook LCD panels",
    license: "GPL",
}

/// Each model's compatible, and the legacy ones.
const fn compatibles<const N: usize>() -> ([&'static str; N], usize) {
    let (mut all, mut count) = ([""; N], 0);
    let mut models = MODELS.as_slice();
    while let [model, rest @ ..] = models {
        let both = [Some(model.compatible), model.legacy_compatible];
        let mut names = both.as_slice();
        while let [Some(name), more @ ..] = names {
            if count < N {
                all[count] = name;
            }
            (count, names) = (count + 1, more);
        }
        models = rest;
    }
    (all, count)
}

of::module_table!(
    "panel_auo",
    OF_TABLE,
    compatibles::<{ compatibles::<0>().1 }>().0
);

struct AuoModule {
    _driver: bus::Registration<AuoDriver>,
}

impl kernel::Module for AuoModule {
    fn init(module: &'static ThisModule) -> Result<Self> {
        let debugfs = debugfs::Dir::new(<AuoDriver as bus::Driver>::NAME, module)?;
        let _driver = bus::Registration::new(AuoDriver { debugfs }, &OF_TABLE)?;
        Ok(Self { _driver })
    }
}

struct AuoDriver {
    debugfs: Arc<debugfs::Dir<Panel>>,
}

/// The ways in which the rest of the system reaches a panel.
struct Interfaces {
    drm: drm_panel::Registration<Panel>,
    _backlight: Option<backlight::Registration<Panel>>,
    _dynamic_contrast: Option<sysfs::Attribute<Panel>>,
    _status: debugfs::File<Panel>,
}

struct Binding {
    interfaces: Interfaces,
    panel: Arc<Panel>,
}

impl bus::Driver for AuoDriver {
    const NAME: &'static CStr = c"panel-auo";

    type Binding = Binding;

    fn probe(&self, dev: &Device, aux: Option<Arc<Aux>>) -> Result<Binding> {
        let tree = Tree::of(dev)?;
        let compatible = OF_TABLE.best_match(dev).ok_or(ENODEV)?;
        let named = Named::check(&tree, compatible, aux.is_some())?;

        let mut pins = Pins::get(&tree)?;
        let hpd = Hpd::get(&tree, named.model, aux.as_ref())?;
        let bus = ddc::Bus::get(&tree, aux.as_ref())?;

        // Only now, so that a probe which is deferred again and again does not repeat its warnings.
        let top = pins.top_level();
        let config = Config::read(&tree, named, top)?;
        pins.fit_period(&tree, named.model);

        let level = pins.lit_at().unwrap_or(config.default_level);
        let has_dcr = pins.dcr_en.is_some();
        let sequencer = Sequencer {
            limits: &named.model.sequence,
            wiring: pins.wiring(config.video_delay),
        };
        let power = Power::new(dev, State::new(dev, pins, aux, sequencer, level), hpd)?;
        let ddc = bus.map(|bus| Ddc::new(named, bus, &power)).transpose()?;
        let panel = Arc::new(Panel { config, ddc, power }, GFP_KERNEL)?;

        let mut interfaces = Interfaces {
            drm: drm_panel::Registration::new(dev, panel.connector_type(), panel.clone())?,
            _backlight: top
                .map(|top| backlight::Registration::new(dev, panel.clone(), level.0, top.0))
                .transpose()?,
            _dynamic_contrast: has_dcr
                .then(|| sysfs::Attribute::new(dev, panel.clone()))
                .transpose()?,
            _status: debugfs::File::new(&self.debugfs, dev, panel.clone()),
        };

        // Nothing can fail from here on, and up to here no pin has moved.
        panel.power.take_over();
        interfaces.drm.publish();
        Ok(Binding { interfaces, panel })
    }

    fn remove(Binding { interfaces, panel }: Binding) {
        drop(interfaces);
        panel.power.release();
    }

    fn suspend(binding: &Binding) {
        binding.panel.power.halt(System::Suspended);
    }

    fn resume(binding: &Binding) {
        binding.panel.power.resume();
    }

    fn shutdown(binding: &Binding) {
        binding.panel.power.halt(System::ShutDown);
    }
}
