//! Repeated timings.

use std::time::{Duration, Instant};

use crate::Result;

/// In seconds, sorted, and never empty.
pub(super) struct Samples(Vec<f64>);

impl Samples {
    /// Measures `most` times, or fewer but at least `least` times if `budget` runs out.
    pub(super) fn take(
        (least, most): (usize, usize),
        budget: Duration,
        mut measure: impl FnMut() -> Result<Duration>,
    ) -> Result<Self> {
        let (start, mut times) = (Instant::now(), Vec::new());
        while times.len() < least || times.len() < most && start.elapsed() < budget {
            times.push(measure()?);
        }
        Self::of(times).ok_or_else(|| "nothing was measured".into())
    }

    pub(super) fn of(mut times: Vec<Duration>) -> Option<Self> {
        times.sort();
        (!times.is_empty()).then(|| Self(times.iter().map(Duration::as_secs_f64).collect()))
    }

    pub(super) fn median(&self) -> f64 {
        self.percentile(50)
    }

    /// By nearest rank.
    fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100) - 1]
    }

    /// The median, the 99th percentile and the number of samples.
    pub(super) fn cells(&self) -> [String; 3] {
        [time(self.median()), time(self.percentile(99)), self.0.len().to_string()]
    }
}

pub(super) fn time(seconds: f64) -> String {
    match seconds * 1000.0 {
        milliseconds @ ..10.0 => format!("{milliseconds:.1} ms"),
        milliseconds @ ..1000.0 => format!("{milliseconds:.0} ms"),
        _ => format!("{seconds:.2} s"),
    }
}

pub(super) fn memory(bytes: f64) -> String {
    format!("{:.0} MB", bytes / f64::from(1 << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_values_that_were_measured() {
        let samples = |count| Samples::of((1..=count).rev().map(Duration::from_millis).collect()).unwrap();
        assert_eq!(samples(100).cells(), ["50 ms", "99 ms", "100"]);
        assert_eq!(samples(3).cells(), ["2.0 ms", "3.0 ms", "3"]);
    }
}
