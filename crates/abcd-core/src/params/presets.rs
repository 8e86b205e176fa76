//! The values that a preset fills in.

use abcd_base::message::{Compose as _, Message};

use super::{Asked, Builder, Declaration, Preset, Value};
use crate::params::BuilderInternals as _;

impl Preset {
    fn values(self) -> Vec<(&'static str, Value)> {
        let sizes = |least, most| [("min_size", Value::Count(least)), ("max_size", Value::Count(most))];
        let lfr = [
            ("gamma", Value::Real(2.0)),
            ("avg_degree", Value::Real(20.0)),
            ("max_degree", Value::Count(50)),
            ("beta", Value::Real(1.0)),
        ];
        let regular =
            [("vertices", Value::Count(128)), ("min_degree", Value::Count(16)), ("max_degree", Value::Count(16))];
        match self {
            Self::LfrSmall => [&lfr[..], &sizes(10, 50)].concat(),
            Self::LfrBig => [&lfr[..], &sizes(20, 100)].concat(),
            Self::GirvanNewman => [&regular[..], &sizes(32, 32)].concat(),
        }
    }
}

impl Builder {
    /// Sets each of the preset's values, unless that parameter or one that excludes it was given.
    pub(super) fn with_preset_filled_in(mut self) -> Self {
        let Some(preset) = self.preset else { return self };
        let mut filled = 0;
        for (name, value) in preset.values() {
            let sizes_count = self.sizes.is_some() && self.outlier_count() == 0 && self.shared_vertices.is_none();
            let has_own_count = name == "vertices" && (self.degrees.is_some() || sizes_count);
            if self.leaves_open(name) && !has_own_count {
                self = self.with(Declaration::of(name), value);
                filled += 1;
            }
        }
        if filled == 0 {
            self =
                self.warning(Message::of_option("preset", "sets no degree or size here, since all of those are given"));
        }
        // A given membership has its own numbering.
        if self.order.is_none() && self.membership.is_none() {
            self.order = Some(super::Order::Random);
        }
        if self.mu.is_some() {
            self.local |= self.leaves_open("local");
            self.exact_mixing |= self.leaves_open("exact_mixing");
        }
        self
    }

    fn leaves_open(&self, name: &str) -> bool {
        !self.named.contains(&name) && self.has_room_for(Declaration::of(name))
    }
}
