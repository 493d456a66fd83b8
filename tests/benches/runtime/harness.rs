//! Times the cases of a group in turns, so that a slow moment of the machine hits them alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 201;
const ROUND_TIME: Duration = Duration::from_millis(2);

pub struct Bench {
    is_timed: bool,
    /// Only groups with this in their title are timed.
    filter: String,
}

pub struct Case<'a> {
    name: &'a str,
    repeat: Box<dyn Fn(u32) + 'a>,
    round_time: Duration,
}

/// The result is dropped inside the timing.
pub fn case<'a, T>(name: &'a str, work: impl Fn() -> T + 'a) -> Case<'a> {
    let repeat = move |times| (0..times).for_each(|_| drop(black_box(work())));
    Case { name, repeat: Box::new(repeat), round_time: ROUND_TIME }
}

/// Each thread makes its own `work`, and does it as often as one alone would.
pub fn on_two_threads<'a, T, W: Fn() -> T>(
    name: &'a str,
    make: impl Fn() -> W + Sync + 'a,
) -> Case<'a> {
    let repeat = move |times| {
        let run = || {
            let work = make();
            (0..times).for_each(|_| drop(black_box(work())));
        };
        std::thread::scope(|scope| {
            scope.spawn(run);
            run();
        });
    };
    // Long enough that starting a thread is a small part of it.
    Case { name, repeat: Box::new(repeat), round_time: 10 * ROUND_TIME }
}

impl Case<'_> {
    fn nanoseconds(&self, times: u32) -> f64 {
        let start = Instant::now();
        (self.repeat)(times);
        start.elapsed().as_secs_f64() * 1e9 / f64::from(times)
    }

    fn times_per_round(&self) -> u32 {
        let mut times = 1;
        let is_short = |times| {
            self.nanoseconds(times) * f64::from(times) < self.round_time.as_secs_f64() * 1e9
        };
        // One slow moment must not settle it.
        while (0..3).any(|_| is_short(times)) {
            times *= 2;
        }
        times
    }
}

impl Bench {
    pub fn from_arguments() -> Self {
        // `cargo test` passes no `--bench`, and then only the assertions matter.
        let is_timed = std::env::args().any(|argument| argument == "--bench");
        let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
        Self { is_timed, filter: filter.unwrap_or_default() }
    }

    /// Also prints how much more time each baseline adds to the first case than the second case does.
    pub fn added(&self, title: &str, cases: &[Case<'_>]) {
        if let [bare, ours, baselines @ ..] = &self.group(title, cases)[..] {
            for (case, theirs) in cases[2..].iter().zip(baselines) {
                let ratio = (theirs - bare) / (ours - bare);
                println!("  in the time added, {ratio:.2}x as fast as {}", case.name);
            }
        }
    }

    /// Prints and returns each case's median, and prints how it compares with the first case.
    pub fn group(&self, title: &str, cases: &[Case<'_>]) -> Vec<f64> {
        cases.iter().for_each(|case| (case.repeat)(1));
        if !self.is_timed || !title.contains(&self.filter) {
            return Vec::new();
        }
        let times: Vec<_> = cases.iter().map(Case::times_per_round).collect();
        let mut samples = vec![Vec::new(); cases.len()];
        for _ in 0..ROUNDS {
            for (at, case) in cases.iter().enumerate() {
                samples[at].push(case.nanoseconds(times[at]));
            }
        }
        samples.iter_mut().for_each(|samples| samples.sort_by(f64::total_cmp));

        println!("\n{title:<44} {:>12} {:>9}", "ns", "to first");
        for (case, own) in cases.iter().zip(&samples) {
            let (median, first) = (own[ROUNDS / 2], samples[0][ROUNDS / 2]);
            println!("  {:<42} {median:>12.1} {:>8.2}x", case.name, median / first);
        }
        samples.iter().map(|own| own[ROUNDS / 2]).collect()
    }
}
