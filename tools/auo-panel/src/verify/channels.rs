// SPDX-License-Identifier: GPL-2.0-only

//! Which channel of a capture is which signal.

use auo_capture::{Probe, Signal, Signals};

/// What a channel can be clipped to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role {
    pub signal: Signal,
    /// It is the video clock, which is off when it stands still at either level.
    pub is_clock: bool,
    /// The names that a channel is taken for it by, as [`key`] spells them.
    names: &'static [&'static str],
}

const fn role(signal: Signal, names: &'static [&'static str]) -> Role {
    Role {
        signal,
        is_clock: false,
        names,
    }
}

const ROLES: [Role; 7] = [
    role(Signal::Vdd, &["vdd", "vdden", "vcc", "lcdvdd", "lcdvcc"]),
    role(Signal::Hpd, &["hpd", "edphpd"]),
    role(Signal::Video, &["video"]),
    Role {
        is_clock: true,
        ..role(
            Signal::Video,
            &[
                "clock",
                "clk",
                "lvdsclk",
                "lvdsclock",
                "rxclk",
                "rxclkin",
                "pclk",
            ],
        )
    },
    role(Signal::Vled, &["vled", "vbl", "ledvcc"]),
    role(Signal::Pwm, &["pwm", "ledpwm", "blpwm"]),
    role(Signal::LedEn, &["leden", "blen", "blon"]),
];

/// `name` without case or punctuation.
fn key(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// Parses the name of a signal.
pub fn parse_role(name: &str) -> Result<Role, String> {
    let known = ROLES
        .into_iter()
        .find(|role| role.names.contains(&&*key(name)));
    known.ok_or_else(|| "the signals are vdd, hpd, video, clock, vled, pwm and led_en".into())
}

/// One `--map`. No channel means that the signal is left out.
#[derive(Clone, Debug)]
pub struct Mapping {
    role: Role,
    channel: Option<String>,
}

pub fn parse_mapping(text: &str) -> Result<Mapping, String> {
    let (signal, channel) = text.split_once('=').ok_or("expected SIGNAL=CHANNEL")?;
    Ok(Mapping {
        role: parse_role(signal)?,
        channel: Some(channel.trim().to_owned()).filter(|channel| channel != "none"),
    })
}

/// Where the probes are.
pub struct Wiring {
    /// In the order of the signals.
    pub probes: Vec<Probe>,
    pub video_is_clock: bool,
}

impl Wiring {
    /// Finds `signals` among `channels`: where `mappings` say, or else by their usual names.
    pub fn new(
        signals: Signals,
        channels: &[String],
        mappings: &[Mapping],
        inverted: &[Role],
    ) -> Result<Self, String> {
        let mut found: Vec<(Role, usize)> = Vec::new();
        for Mapping { role, channel } in mappings {
            if !signals.contains(role.signal) {
                return Err(format!("this panel has no {}", role.signal));
            }
            if let Some(name) = channel {
                found.push((*role, find(channels, name)?));
            }
        }
        for (channel, name) in channels.iter().enumerate() {
            let Ok(role) = parse_role(name) else { continue };
            let mapped = mappings
                .iter()
                .any(|mapping| mapping.role.signal == role.signal);
            let taken = found.iter().any(|&(_, other)| other == channel);
            if signals.contains(role.signal) && !mapped && !taken {
                found.push((role, channel));
            }
        }
        found.sort_by_key(|(role, _)| role.signal);

        for (index, &(role, channel)) in found.iter().enumerate() {
            let (signal, name) = (role.signal, &channels[channel]);
            for &(earlier, other) in &found[..index] {
                if earlier.signal == signal {
                    let other = &channels[other];
                    return Err(format!(
                        "both '{other}' and '{name}' are {signal}: pick one with --map"
                    ));
                } else if other == channel {
                    return Err(format!(
                        "'{name}' cannot be both {} and {signal}",
                        earlier.signal
                    ));
                }
            }
        }
        if found.is_empty() {
            return Err(format!(
                "no channel is named after a signal: say which is which, as in --map vdd=CHANNEL; {}",
                listing(channels)
            ));
        }
        let probed = |signal| found.iter().any(|(role, _)| role.signal == signal);
        if let Some(role) = inverted.iter().find(|role| !probed(role.signal)) {
            return Err(format!(
                "--invert names {}, which has no channel",
                role.signal
            ));
        }

        let probe = |&(Role { signal, .. }, channel): &(Role, usize)| Probe {
            signal,
            channel,
            inverted: inverted.iter().any(|role| role.signal == signal),
        };
        Ok(Self {
            probes: found.iter().map(probe).collect(),
            video_is_clock: found.iter().any(|(role, _)| role.is_clock),
        })
    }
}

/// The one channel called `name`: exactly so, or else but for case and punctuation.
fn find(channels: &[String], name: &str) -> Result<usize, String> {
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..channels.len())
            .filter(|&n| same(&channels[n]))
            .collect()
    };
    let exact = matching(&|channel| channel == name);
    let loose = matching(&|channel| key(channel) == key(name));
    match (&exact[..], &loose[..]) {
        ([only], _) | (_, [only]) => Ok(*only),
        (_, []) => Err(format!(
            "no channel is called '{name}'; {}",
            listing(channels)
        )),
        _ => Err(format!("several channels are called '{name}'")),
    }
}

fn listing(channels: &[String]) -> String {
    match channels {
        [] => "the capture has no digital channels".into(),
        _ => format!("the capture has {}", names(channels)),
    }
}

/// As many of `channels` as a line has room for.
pub fn names<'a>(channels: impl IntoIterator<Item = &'a String>) -> String {
    const SHOWN: usize = 16;
    let mut channels = channels.into_iter();
    let shown = channels
        .by_ref()
        .take(SHOWN)
        .map(|name| format!("'{name:.40}'"));
    let shown = shown.collect::<Vec<_>>().join(", ");
    match channels.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
