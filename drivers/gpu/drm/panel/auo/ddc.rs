// SPDX-License-Identifier: GPL-2.0-only

//! Getting a panel's EDID, and checking that it is the panel that the device tree names.
//!
//! An eDP panel is powered up to be read. An LVDS panel never is: its EEPROM has a supply pin of
//! its own, and if the board ties that to VDD, it is read in the background once video runs.
//!
//! The lock here is taken before any of [`Power`]'s, which therefore never waits for the bus.

use crate::{
    abstractions::{
        connector::Connector,
        dp_aux::Aux,
        edid::Edid,
        i2c::{Adapter, AdapterRef},
        worker::{Job, Worker},
    },
    config::Named,
    facts::{
        self,
        identify::Unit,
        model::Link,
        sequencer::{Line, Signal},
    },
    power::Power,
    state::State,
    tree::Tree,
};
use core::fmt;
use kernel::{
    device::Device,
    prelude::*,
    sync::{aref::ARef, new_mutex, Arc, Mutex, MutexGuard},
};

/// The way to a panel's EEPROM.
pub(crate) enum Bus {
    I2c(AdapterRef),
    Aux(Arc<Aux>),
}

impl Bus {
    pub(crate) fn get(tree: &Tree<'_>, aux: Option<&Arc<Aux>>) -> Result<Option<Self>> {
        let adapter = tree.supplier(c"ddc-i2c-bus", |dev| AdapterRef::get(dev, c"ddc-i2c-bus"))?;
        Ok(adapter
            .map(Self::I2c)
            .or_else(|| aux.cloned().map(Self::Aux)))
    }

    fn read(&self, reader: &dyn Fn(&Adapter) -> Option<Edid>) -> Option<Edid> {
        match self {
            Self::I2c(adapter) => reader(adapter),
            Self::Aux(aux) => aux.with_ddc(reader),
        }
    }
}

/// How far the reading has got.
pub(crate) enum Reading {
    NotTried,
    AwaitingPower,
    Failed,
    Done(Edid, Unit),
}

impl Reading {
    pub(crate) fn edid(&self) -> Option<&Edid> {
        match self {
            Self::Done(edid, _) => Some(edid),
            _ => None,
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotTried => "not read yet",
            Self::AwaitingPower => "no answer yet; to be read at the next power-up",
            Self::Failed => "missing or corrupt",
            Self::Done(_, unit) => return Described(unit).fmt(f),
        })
    }
}

/// A unit, and what we know it to be.
struct Described<'a>(&'a Unit);

impl fmt::Display for Described<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        match self.0.model() {
            Some(model) => write!(f, ", which is a {} ({})", model.name, model.compatible),
            None => f.write_str(", which is not a supported model"),
        }
    }
}

/// The facts in `edid`.
pub(crate) fn parse(edid: &Edid) -> Option<facts::edid::Edid<'_>> {
    facts::edid::Edid::parse(edid.base_block()?).ok()
}

#[pin_data]
struct Reader {
    dev: ARef<Device>,
    named: Named,
    bus: Bus,
    state: Arc<Mutex<State>>,
    #[pin]
    reading: Mutex<Reading>,
}

impl Reader {
    fn video(&self) -> Line {
        self.state.lock().lines[Signal::Video]
    }

    /// Reads the panel in whatever state it is. A failure is final if it had power throughout.
    fn try_read(&self, reader: &dyn Fn(&Adapter) -> Option<Edid>) -> Reading {
        let before = self.video();
        let edid = self.bus.read(reader);
        if edid.is_none() && !(before.high && before == self.video()) {
            return Reading::AwaitingPower;
        }
        self.conclude(edid)
    }

    fn conclude(&self, edid: Option<Edid>) -> Reading {
        let unit = edid.as_ref().and_then(parse).map(|facts| Unit::of(&facts));
        let (Some(edid), Some(unit)) = (edid, unit) else {
            self.dev
                .pr_info(format_args!("no valid EDID; going on without one\n"));
            return Reading::Failed;
        };

        let Named { model, any_version } = self.named;
        let same = unit
            .model()
            .is_some_and(|found| core::ptr::eq(found, model));
        if !(same || any_version && unit.is_of_family(model)) {
            self.dev.pr_warn(format_args!(
                "the device tree names a {}, but the EDID says {}\n",
                model.name,
                Described(&unit)
            ));
        }
        Reading::Done(edid, unit)
    }
}

impl Job for Reader {
    fn run(&self) -> Option<u64> {
        let mut reading = self.reading.lock();
        if matches!(*reading, Reading::NotTried | Reading::AwaitingPower) && self.video().high {
            *reading = self.try_read(&Edid::read_unattached);
        }
        None
    }
}

/// One panel's EDID.
pub(crate) struct Ddc {
    worker: Worker,
    reader: Arc<Reader>,
}

impl Ddc {
    pub(crate) fn new(named: Named, bus: Bus, power: &Power) -> Result<Self> {
        let (dev, state) = (power.dev.clone(), power.state.clone());
        let reading = new_mutex!(Reading::NotTried);
        let reader = pin_init!(Reader { dev, named, bus, state, reading <- reading });
        let reader = Arc::pin_init(reader, GFP_KERNEL)?;
        let worker = Worker::new(reader.clone())?;
        Ok(Self { worker, reader })
    }

    /// The reading so far.
    pub(crate) fn reading(&self) -> MutexGuard<'_, Reading> {
        self.reader.reading.lock()
    }

    /// The reading, after a first try if there has been none.
    pub(crate) fn read(&self, connector: &Connector, power: &Power) -> MutexGuard<'_, Reading> {
        let mut reading = self.reading();
        if let Reading::NotTried = *reading {
            let this = &*self.reader;
            let reader = |adapter: &Adapter| Edid::read(connector, adapter);
            *reading = match this.named.model.link {
                Link::Lvds => this.try_read(&reader),
                Link::Edp { .. } => match power.visit(|| this.bus.read(&reader)) {
                    Ok(edid) => this.conclude(edid),
                    Err(_) => Reading::AwaitingPower,
                },
            };
        }
        reading
    }

    /// Video has started, so the EEPROM is sure to have power.
    pub(crate) fn powered(&self) {
        self.worker.kick();
    }
}
