// SPDX-License-Identifier: GPL-2.0-only

//! Learning that an eDP panel has come up.

use crate::{
    abstractions::{clock, dp_aux::Aux, gpio::Input},
    facts::{
        interval::RAMP,
        model::{Link, Model},
        units::{Instant, Span},
    },
    pins::now,
    tree::Tree,
};
use kernel::{prelude::*, sync::Arc};

/// How often the HPD line is read. Few boards can take an interrupt from it.
const POLL: Span = Span::from_micros(500);

enum Source {
    Gpio(Input),
    Host(Arc<Aux>),
    Unwired,
}

/// A panel's HPD signal.
pub(crate) struct Hpd {
    source: Source,
    within: Span,
}

impl Hpd {
    /// `None` for a model that has no such signal.
    pub(crate) fn get(
        tree: &Tree<'_>,
        model: &Model,
        aux: Option<&Arc<Aux>>,
    ) -> Result<Option<Self>> {
        let Link::Edp { hpd_within: within } = model.link else {
            return Ok(None);
        };
        let source = if tree.node.has(c"no-hpd") {
            Source::Unwired
        } else if let Some(line) = tree.supplier(c"hpd-gpios", |dev| Input::get(dev, c"hpd"))? {
            Source::Gpio(line)
        } else {
            aux.cloned().map_or(Source::Unwired, Source::Host)
        };
        Ok(Some(Self { source, within }))
    }

    /// The longest that the panel may take.
    pub(crate) fn within(&self) -> Span {
        self.within
    }

    /// Waits until the panel, which has had VDD since `powered`, is ready or overdue.
    pub(crate) fn wait(&self, powered: Instant) -> Result {
        match &self.source {
            Source::Gpio(line) => loop {
                let overdue = now() > powered.after(self.within.plus(RAMP));
                if line.read()? {
                    return Ok(());
                } else if overdue {
                    return Err(ETIMEDOUT);
                }
                clock::sleep(POLL.as_micros());
            },
            // In one call: a host that cannot see HPD sleeps through it and then reports success.
            Source::Host(aux) => {
                if let Some(result) = aux.wait_for_hpd(self.within.as_micros()) {
                    return result;
                }
            }
            Source::Unwired => {}
        }
        clock::sleep(powered.after(self.within).since(now()).as_micros());
        Ok(())
    }
}
