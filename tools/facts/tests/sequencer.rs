// SPDX-License-Identifier: GPL-2.0-only

//! The sequencer under any order and pace of requests, against limits typed from the datasheets.

use auo_facts::{
    history::History,
    interval::Interval,
    sequencer::{Dimmer, Edge, Goal, Line, Lines, Sequencer, Signal, Wiring},
    table::by_compatible,
    units::{Instant, Span},
};
use Signal::{LedEn, Pwm, Vdd, Video, Vled};

/// The nine minimums in microseconds, ramps included, in the order of a power cycle.
#[rustfmt::skip]
const MINIMUMS: [(&str, [u64; 9]); 5] = [
    ("auo,b101ew05-v1", [10_000, 200_000, 20_000,      0,      0, 10_000, 210_000,   0,   510_000]),
    ("auo,b101ew05-v4", [10_000, 200_000, 20_000,      0,      0, 10_000, 210_000,   0,   510_000]),
    ("auo,b101aw03-v1", [40_000, 200_000, 20_000, 10_000,      0, 10_000, 110_000,   0, 1_010_000]),
    ("auo,b121ew09-v3", [10_000, 200_000, 20_000, 10_000,      0, 10_000, 210_000, 500,   410_000]),
    ("auo,b116xtn02-3", [     0,  50_000, 20_000, 10_000, 10_000, 10_000,  10_000,   0,   510_000]),
];

const FULL: Wiring = Wiring {
    vled: true,
    dimmer: Dimmer::Pwm,
    led_en: true,
    video_delay: Span::ZERO,
};

/// A board that makes each edge at the first moment it may, the host's included.
struct Board {
    sequencer: Sequencer,
    lines: Lines,
    now: u64,
    edges: Vec<(u64, Edge)>,
}

impl Board {
    fn new(compatible: &str, wiring: Wiring) -> Self {
        let limits = &by_compatible(compatible).unwrap().sequence;
        Self {
            sequencer: Sequencer { limits, wiring },
            lines: Lines::default(),
            now: 0,
            edges: Vec::new(),
        }
    }

    /// Heads for `goal` until `end`. Returns the time of the last edge.
    fn run(&mut self, goal: Goal, end: u64) -> u64 {
        while let Some(step) = self.sequencer.next(goal, &self.lines) {
            let due = step.not_before.map_or(0, |time| time.0).max(self.now);
            if due > end {
                break;
            }
            self.now = due;
            self.edges.push((due, step.edge));
            self.lines[step.edge.signal] = Line {
                high: step.edge.high,
                since: Some(Instant(due)),
            };
        }
        std::mem::replace(&mut self.now, end)
    }

    fn signals(&self) -> Vec<Signal> {
        self.edges.iter().map(|(_, edge)| edge.signal).collect()
    }
}

/// For an edge: each signal that it has to keep a distance from, and that distance.
fn distances(edge: Edge, min: &[u64; 9], wiring: &Wiring) -> Vec<(Signal, u64)> {
    let unramped = min[6] - 10_000;
    let dark_after_pwm = match wiring.dimmer {
        Dimmer::Backlight => min[6],
        _ => unramped,
    };
    match (edge.signal, edge.high) {
        (Vdd, true) => vec![(Vdd, min[8])],
        (Video, true) => vec![(Vdd, min[0])],
        (Vled, true) => vec![(Video, min[1])],
        (Pwm, true) => vec![(Video, min[1]), (Vled, min[2])],
        (LedEn, true) => vec![(Video, min[1]), (Vled, min[2]), (Pwm, min[3])],
        (LedEn, false) => vec![],
        (Pwm, false) => vec![(LedEn, min[4])],
        (Vled, false) => vec![(LedEn, min[5]), (Pwm, min[5])],
        (Video, false) => vec![(LedEn, unramped), (Pwm, dark_after_pwm), (Vled, min[6])],
        (Vdd, false) => vec![(Video, min[7])],
    }
}

#[test]
fn any_requests_keep_order_and_every_minimum_and_waste_no_time() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..500 {
        let (compatible, min) = MINIMUMS[round % MINIMUMS.len()];
        let wiring = Wiring {
            vled: rng.bool(),
            dimmer: [Dimmer::None, Dimmer::Pwm, Dimmer::Backlight][rng.usize(..3)],
            led_en: rng.bool(),
            ..FULL
        };
        let mut board = Board::new(compatible, wiring);
        let mut requests = Vec::new();
        for _ in 0..100 {
            let goal = [Goal::Off, Goal::Powered, Goal::Dark, Goal::Lit, Goal::Lit][rng.usize(..5)];
            let pace = [1_000, 30_000, 300_000, 1_500_000][rng.usize(..4)];
            requests.push(board.now);
            board.run(goal, board.now + rng.u64(..pace));
        }
        assert!(board.edges.len() > 10);

        let (mut high, mut moved, mut previous) = ([false; 5], [None; 5], 0);
        for &(time, edge) in &board.edges {
            let context = format!("{compatible}, {wiring:?}: {edge:?} at {time}");
            assert!(wiring.has(edge.signal), "{context}");
            for other in Signal::ALL.into_iter().filter(|&s| wiring.has(s)) {
                let expected = other < edge.signal || (other == edge.signal && !edge.high);
                assert_eq!(high[other as usize], expected, "{context}: {other:?}");
            }

            let owed = distances(edge, &min, &wiring)
                .into_iter()
                .filter_map(|(other, distance)| Some(moved[other as usize]? + distance))
                .fold(0, u64::max);
            let asked = requests.iter().rfind(|&&at| at <= time).unwrap();
            assert!(time >= owed, "{context}: early");
            assert!(
                time <= owed.max(*asked).max(previous) + 1,
                "{context}: late"
            );

            high[edge.signal as usize] = edge.high;
            moved[edge.signal as usize] = Some(time);
            previous = time;
        }
    }
}

#[test]
fn light_comes_at_each_models_floor() {
    for ((compatible, _), floor_ms) in MINIMUMS.into_iter().zip([230, 230, 270, 240, 80]) {
        let lit = Board::new(compatible, FULL).run(Goal::Lit, 9_000_000);
        assert_eq!(lit / 1000, floor_ms, "{compatible}");
    }
}

#[test]
fn no_dark_time_is_owed_if_nothing_was_lit() {
    let mut board = Board::new("auo,b101aw03-v1", FULL);
    board.run(Goal::Lit, 100_000);
    assert_eq!(board.run(Goal::Off, 9_000_000), 100_000);
    assert_eq!(board.signals(), [Vdd, Video, Video, Vdd]);
}

#[test]
fn the_hosts_own_delay_comes_off_the_wait_for_video() {
    for (delay_ms, video_ms) in [(0, 40), (25, 15), (60, 0)] {
        let video_delay = Span::from_millis(delay_ms);
        let mut board = Board::new(
            "auo,b101aw03-v1",
            Wiring {
                video_delay,
                ..FULL
            },
        );
        assert_eq!(board.run(Goal::Dark, 9_000_000) / 1000, video_ms);
    }
}

#[test]
fn every_state_that_a_bootloader_can_leave_reaches_every_goal() {
    let goals = [
        (Goal::Off, 0),
        (Goal::Powered, 1),
        (Goal::Dark, 2),
        (Goal::Lit, 5),
    ];
    for (goal, rungs) in goals {
        for found in 0..32 {
            let mut board = Board::new("auo,b121ew09-v3", FULL);
            for signal in Signal::ALL {
                board.lines[signal].high = found >> signal as usize & 1 == 1;
            }
            board.run(goal, 9_000_000);

            for signal in Signal::ALL {
                assert_eq!(board.lines[signal].high, (signal as usize) < rungs);
            }
            // Falls come first, from the top down; then rises, from the bottom up.
            let rank = |&(_, edge): &(u64, Edge)| match edge.high {
                true => edge.signal as i32 + 1,
                false => -(edge.signal as i32),
            };
            assert!(board.edges.is_sorted_by_key(rank), "{:?}", board.edges);
        }
    }
}

#[test]
fn history_measures_a_cycle_and_drops_what_the_next_one_skips() {
    let (compatible, min) = MINIMUMS[3];
    let mut board = Board::new(compatible, FULL);
    let replay = |board: &Board| {
        let mut history = History::default();
        for &(time, edge) in &board.edges {
            history.record(edge, Instant(time));
        }
        Interval::ALL.map(|interval| Some(u64::from(history.measured(interval)?.as_micros()) / 100))
    };

    board.now = board.run(Goal::Lit, 9_000_000);
    board.now = board.run(Goal::Off, 9_000_000);
    board.now = board.run(Goal::Powered, 9_000_000);
    assert_eq!(replay(&board), min.map(|micros| Some(micros / 100)));

    board.now = board.run(Goal::Dark, 9_000_000);
    board.run(Goal::Off, 9_000_000);
    let seen = replay(&board).map(|span| span.is_some());
    assert_eq!(
        seen,
        [true, false, false, false, false, false, false, true, true]
    );
}
