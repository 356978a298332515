// SPDX-License-Identifier: GPL-2.0-only

//! Reads a pixel clock from the command line.

use auo_facts::units::Kilohertz;

/// Takes `74.25MHz`, `74250 kHz` or `74250000`. Pixel clocks span less than three decades, so the
/// size of a bare number tells its unit.
pub fn parse(text: &str) -> Result<Kilohertz, &'static str> {
    const FORM: &str = "write a clock as 74.25MHz, 74250kHz or 74250000";

    let text = text.trim().to_ascii_lowercase();
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = text.split_at(end.unwrap_or(text.len()));
    let number: f64 = number.parse().map_err(|_| FORM)?;
    let scale = match unit.trim_start() {
        "mhz" | "m" => 1e6,
        "khz" | "k" => 1e3,
        "hz" => 1.0,
        "" if number < 1e3 => 1e6,
        "" if number < 1e6 => 1e3,
        "" => 1.0,
        _ => return Err(FORM),
    };
    let hertz = (number * scale).round();
    if !(1e6..1e9).contains(&hertz) {
        return Err("a pixel clock lies between 1 MHz and 1 GHz");
    }
    // DRM keeps whole kilohertz, rounded down.
    Ok(Kilohertz(hertz as u32 / 1000))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_clock_is_that_clock() {
        let mut rng = fastrand::Rng::with_seed(0xc10c);
        for _ in 0..2000 {
            let khz = rng.u32(1000..1_000_000);
            let mhz = format!("{}.{:03}", khz / 1000, khz % 1000);
            let (kilo, plain) = (khz.to_string(), format!("{khz}{:03}", rng.u32(..1000)));
            for (number, unit) in [(mhz, "MHz"), (kilo, "kHz"), (plain, "Hz")] {
                for text in [
                    format!("{number}{unit}"),
                    format!("{number} {unit}"),
                    number,
                ] {
                    assert_eq!(parse(&text), Ok(Kilohertz(khz)), "{text}");
                }
            }
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", ".", "74,25", "-74", "0", "7e7", "inf", "74GHz", "1.2.3"] {
            assert!(parse(text).is_err(), "{text}");
        }
        let mut rng = fastrand::Rng::with_seed(0xbad);
        let alphabet = ['0', '7', '9', '.', 'M', 'k', 'H', 'z', ' ', 'µ', '-'];
        for _ in 0..5000 {
            let text = (0..rng.usize(..14)).filter_map(|_| rng.choice(alphabet));
            if let Ok(clock) = parse(&text.collect::<String>()) {
                assert!((1000..1_000_000).contains(&clock.0));
            }
        }
    }
}
