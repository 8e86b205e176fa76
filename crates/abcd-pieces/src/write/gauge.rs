//! Whether to write past the page cache.
//!
//! Direct writes cost almost no CPU time, and fill no memory. But on a slow disk the cache returns sooner, for as long
//! as it has room. So writes are direct while the disk keeps up, and otherwise go the way that measures faster.

use std::time::{Duration, Instant};

/// The writes of about this long are judged together.
const PERIOD: Duration = Duration::from_millis(100);
/// The disk keeps up if it is busy for less than this share of the time.
const KEEPS_UP: f64 = 0.8;
/// In bytes a second. The cache is seldom faster than this, so a disk that reaches it needs no trial of the cache.
const FAST: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Way {
    Direct,
    Cached,
}

/// It serves all the files of a run.
pub struct Gauge {
    way: Way,
    period_start: Instant,
    /// The bytes that the period's writes have finished, and how long any write was under way.
    bytes: u64,
    busy: Duration,
    under_way: usize,
    last_event: Instant,
    direct_rate: f64,
    cached_rate: f64,
    /// The cached periods until the disk is tried again, and what that starts from next time. One slow moment of the
    /// disk must not decide a long run.
    periods_left: u32,
    patience: u32,
}

impl Gauge {
    pub fn new(now: Instant) -> Self {
        Self {
            way: Way::Direct,
            period_start: now,
            bytes: 0,
            busy: Duration::ZERO,
            under_way: 0,
            last_event: now,
            direct_rate: 0.0,
            cached_rate: f64::INFINITY,
            periods_left: 0,
            patience: 2,
        }
    }

    /// A write starts. Returns the way that it should go.
    pub(super) fn start(&mut self, now: Instant) -> Way {
        self.advance(now);
        self.under_way += 1;
        self.way
    }

    pub(super) fn finish(&mut self, way: Way, bytes: usize, now: Instant) {
        self.advance(now);
        self.under_way -= 1;
        if way != self.way {
            // It says nothing of the present way, and has held that up.
            return self.start_period(now);
        }
        self.bytes += bytes as u64;
        if now - self.period_start >= PERIOD {
            self.judge(now - self.period_start);
            self.start_period(now);
        }
    }

    fn advance(&mut self, now: Instant) {
        if self.under_way > 0 {
            self.busy += now - self.last_event;
        }
        self.last_event = now;
    }

    fn start_period(&mut self, now: Instant) {
        self.period_start = now;
        self.bytes = 0;
        self.busy = Duration::ZERO;
    }

    fn judge(&mut self, period: Duration) {
        let rate = self.bytes as f64 / self.busy.as_secs_f64();
        match self.way {
            Way::Direct => {
                self.direct_rate = rate;
                if self.busy.div_duration_f64(period) > KEEPS_UP && rate < FAST.min(self.cached_rate) {
                    self.way = Way::Cached;
                    self.periods_left = self.patience;
                    self.patience = self.patience.saturating_mul(4);
                }
            }
            Way::Cached => {
                self.cached_rate = rate;
                self.periods_left -= 1;
                if rate < self.direct_rate || self.periods_left == 0 {
                    self.way = Way::Direct;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PIECE: usize = 4_000_000;

    /// The share of 2,000 pieces that go directly, on a simulated disk. The rates are in bytes a second.
    fn direct_share(encoding: f64, direct: impl Fn(usize) -> f64, cached: impl Fn(usize) -> f64) -> f64 {
        let mut now = Instant::now();
        let mut gauge = Gauge::new(now);
        let mut count = 0;
        for piece in 0..2_000 {
            let way = gauge.start(now);
            let rate = if way == Way::Direct { direct(piece) } else { cached(piece) };
            gauge.finish(way, PIECE, now + Duration::from_secs_f64(PIECE as f64 / rate));
            now += Duration::from_secs_f64(PIECE as f64 / rate.min(encoding));
            count += u32::from(way == Way::Direct);
        }
        f64::from(count) / 2_000.0
    }

    #[test]
    fn a_disk_that_keeps_up_or_is_fast_never_uses_the_cache() {
        assert_eq!(direct_share(5e7, |_| 1e8, |_| 3e9), 1.0);
        assert_eq!(direct_share(1e10, |_| 2e9, |_| 3e9), 1.0);
    }

    #[test]
    fn a_slow_disk_gives_way_to_a_faster_cache_until_that_fills() {
        assert!(direct_share(2e9, |_| 1e8, |_| 2e9) < 0.01);
        assert!(direct_share(2e9, |_| 5e8, |_| 3e8) > 0.99);
        let filling = direct_share(2e9, |_| 1e8, |piece| if piece < 1_000 { 2e9 } else { 8e7 });
        assert!((0.49..0.51).contains(&filling), "{filling}");
    }

    #[test]
    fn one_slow_moment_is_forgotten() {
        assert!(direct_share(2e9, |piece| if piece == 0 { 1e7 } else { 4e9 }, |_| 3e8) > 0.99);
    }
}
