// SPDX-License-Identifier: GPL-2.0-only

//! `list` and `show`, and how a model is named on the command line.

use crate::report::{Report, STRONG};
use auo_facts::{
    interval::{Interval, RAMP},
    model::{Link, Model, BITS_PER_COLOUR, VDD},
    table::MODELS,
    timing::{Axis, Polarity, Timing},
    units::Range,
};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use serde_json::{json, Value};
use std::{ffi::OsStr, fmt::Display, iter};

/// Show a panel's modes, ranges, power sequence, PWM limits and pin-out
#[derive(clap::Args)]
pub struct Args {
    /// The panel, by its name or its compatible
    #[arg(value_parser = ModelParser)]
    model: &'static Model,
}

/// Takes a model's name or compatible, in any case and with any punctuation.
#[derive(Clone)]
pub struct ModelParser;

impl TypedValueParser for ModelParser {
    type Value = &'static Model;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let parser = StringValueParser::new().try_map(|name| by_name(&name));
        parser.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(MODELS.iter().map(|model| slug(model).into())))
    }
}

fn slug(model: &Model) -> &'static str {
    model.compatible.trim_start_matches("auo,")
}

fn by_name(name: &str) -> Result<&'static Model, String> {
    let key = |name: &str| {
        let mut key = name.to_ascii_lowercase();
        key.retain(char::is_alphanumeric);
        key.trim_start_matches("auo").to_owned()
    };
    let is_named = |model: &&Model| {
        let mut names = iter::once(model.compatible).chain(model.legacy_compatible);
        names.any(|known| key(known) == key(name))
    };
    MODELS.iter().find(is_named).ok_or_else(|| {
        let slugs: Vec<_> = MODELS.iter().map(slug).collect();
        format!("the supported panels are {}", slugs.join(", "))
    })
}

pub fn link_name(link: Link) -> &'static str {
    match link {
        Link::Lvds => "LVDS",
        Link::Edp { .. } => "eDP",
    }
}

/// Frames a second.
pub fn refresh(timing: &Timing) -> f64 {
    let pixels = f64::from(timing.h.total()) * f64::from(timing.v.total());
    f64::from(timing.clock.0) * 1000.0 / pixels
}

pub fn timing_json(timing: &Timing) -> Value {
    let axis = |axis: &Axis| {
        json!({
            "active": axis.active,
            "front": axis.front,
            "sync": axis.sync,
            "back": axis.back,
            "total": axis.total(),
            "sync_positive": axis.polarity == Polarity::Positive,
        })
    };
    json!({
        "clock_khz": timing.clock.0,
        "refresh_hz": (refresh(timing) * 100.0).round() / 100.0,
        "h": axis(&timing.h),
        "v": axis(&timing.v),
    })
}

fn modes(model: &Model) -> impl Iterator<Item = &Timing> {
    iter::once(&model.preferred).chain(&model.slower)
}

fn model_json(model: &Model) -> Value {
    fn range<T: Copy>(range: Range<T>, number: fn(T) -> u32) -> Value {
        json!({ "min": number(range.min), "max": number(range.max) })
    }
    let sequence = Interval::ALL.map(|interval| {
        let limit = model.sequence.limit(interval);
        json!({
            "interval": interval.name(),
            "symbol": limit.symbol,
            "printed_min_us": limit.printed_min.as_micros(),
            "min_us": limit.min().as_micros(),
            "max_us": limit.max.map(|max| max.as_micros()),
        })
    });
    let pins = (1..).zip(model.pinout.signals());
    let pins = pins.map(|(pin, s)| json!({ "pin": pin, "signal": s.name, "purpose": s.purpose }));
    json!({
        "name": model.name,
        "compatible": model.compatible,
        "legacy_compatible": model.legacy_compatible,
        "link": link_name(model.link),
        "hpd_within_us": match model.link {
            Link::Edp { hpd_within } => Some(hpd_within.as_micros()),
            Link::Lvds => None,
        },
        "bits_per_colour": BITS_PER_COLOUR,
        "active_area_um": model.active_area.map(|side| side.0),
        "modes": modes(model).map(timing_json).collect::<Value>(),
        "ranges": {
            "clock_khz": range(model.ranges.clock, |clock| clock.0),
            "h_total": range(model.ranges.h_total, |total| total),
            "v_total": range(model.ranges.v_total, |total| total),
            "printed": model.ranges.printed,
        },
        "sequence": sequence,
        "vdd_mv": range(VDD, |volts| volts.0),
        "vled_mv": range(model.vled, |volts| volts.0),
        "pwm_hz": range(model.pwm, |rate| rate.0),
        "pwm_period_ns": range(model.pwm_period(), |period| period.0),
        "connector": model.pinout.connector(),
        "pins": pins.collect::<Value>(),
    })
}

pub fn list() -> Report {
    let mut report = Report::new(true, MODELS.iter().map(model_json).collect());
    report.line(format!(
        "{STRONG}MODEL        COMPATIBLE       LINK  PIXELS    CLOCK{STRONG:#}"
    ));
    for model in &MODELS {
        report.line(format!(
            "{:13}{:17}{:6}{:10}{}",
            model.name,
            model.compatible,
            link_name(model.link),
            format!("{}x{}", model.ranges.width, model.ranges.height),
            model.preferred.clock,
        ));
    }
    report
}

fn heading(report: &mut Report, title: impl Display) {
    report.line(format!("\n{STRONG}{title}{STRONG:#}"));
}

fn row(report: &mut Report, label: &str, value: impl Display) {
    report.line(format!("  {label:28}{value}"));
}

pub fn show(&Args { model }: &Args) -> Report {
    let mut report = Report::new(true, model_json(model));
    let out = &mut report;

    out.line(format!("{STRONG}AUO {}{STRONG:#}", model.name));
    row(out, "compatible", model.compatible);
    if let Some(legacy) = model.legacy_compatible {
        row(out, "legacy compatible", legacy);
    }
    let link = link_name(model.link);
    let link = format!("{link}, {BITS_PER_COLOUR} bits a colour");
    row(out, "link", link);
    let [width, height] = model.active_area.map(|side| f64::from(side.0) / 1000.0);
    row(out, "active area", format!("{width} x {height} mm"));

    show_timings(out, model);
    show_power(out, model);
    show_pins(out, model);
    report
}

fn show_timings(out: &mut Report, model: &Model) {
    heading(out, "Modes (front porch/sync/back porch)");
    for mode in modes(model) {
        let [h, v] = [mode.h, mode.v].map(|axis| {
            let sign = match axis.polarity {
                Polarity::Negative => '-',
                Polarity::Positive => '+',
            };
            format!("{}/{}/{} {sign}", axis.front, axis.sync, axis.back)
        });
        out.line(format!("  {mode}, {:.2} Hz: H {h}, V {v}", refresh(mode)));
    }

    if model.ranges.printed {
        heading(out, "Ranges");
    } else {
        heading(out, "Ranges (none are printed: real units use these)");
    }
    row(out, "pixel clock", model.ranges.clock);
    row(out, "horizontal total", model.ranges.h_total);
    row(out, "vertical total", model.ranges.v_total);
}

fn show_power(out: &mut Report, model: &Model) {
    heading(out, "Supplies and dimming");
    row(out, "VDD", VDD);
    row(out, "VLED", model.vled);
    row(out, "PWM frequency", model.pwm);
    row(out, "PWM period", model.pwm_period());

    heading(out, format!("Power sequence (* with {RAMP} for a ramp)"));
    if let Link::Edp { hpd_within } = model.link {
        row(out, "    VDD on to HPD", format!("at most {hpd_within}"));
    }
    for interval in Interval::ALL {
        let limit = model.sequence.limit(interval);
        let label = format!("{:4}{}", limit.symbol, interval.name());
        let mark = if limit.after_ramp { " *" } else { "" };
        row(out, &label, format!("{limit}{mark}"));
    }
}

fn show_pins(out: &mut Report, model: &Model) {
    heading(out, format!("Pins ({})", model.pinout.connector()));
    let pins: Vec<_> = (1..).zip(model.pinout.signals()).collect();
    for run in pins.chunk_by(|a, b| a.1 == b.1) {
        let (first, signal) = run[0];
        let numbers = match run.len() {
            1 => format!("{first}"),
            len => format!("{first}-{}", first + len - 1),
        };
        out.line(format!("  {numbers:7}{:9}{}", signal.name, signal.purpose));
    }
}
