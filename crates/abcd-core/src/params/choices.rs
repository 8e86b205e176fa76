//! The parameters that are a choice among names.

use std::fmt;
use std::str::FromStr;

use super::declaration::default_of;
use super::value::{Kind, Typed, Value};
use crate::error::{Error, refuse};

/// How degrees are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The configuration model: every vertex has exactly its degree.
    Configuration,
    /// The Chung-Lu model: degrees are weights, met in expectation.
    ChungLu,
}

/// How vertices are numbered. It does not change the graph's distribution up to that numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// By descending degree.
    Degree,
    /// Vertex i has the i-th degree given.
    Input,
    /// At random.
    Random,
    /// By community, and within each by descending degree.
    Community,
}

/// The defaults of a standard benchmark. Each numbers its vertices at random, and meets a μ exactly in each community.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// Lancichinetti and Fortunato's: γ = 2, a mean degree of 20 and a largest of 50, β = 1, and sizes from 10 to 50.
    LfrSmall,
    /// Lancichinetti and Fortunato's: γ = 2, a mean degree of 20 and a largest of 50, β = 1, and sizes from 20 to 100.
    LfrBig,
    /// Girvan and Newman's: 128 vertices of degree 16, in four communities of 32.
    GirvanNewman,
}

/// In a hypergraph, how many of the vertices of a community's edge are of that community. They are always a majority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purity {
    /// All of them.
    Strict,
    /// Each majority is as likely as it is large.
    Linear,
    /// All majorities are equally likely.
    Majority,
}

/// The out-degrees of a directed graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutDegrees {
    /// The in-degrees, in a random order.
    Shuffled,
    /// Each vertex's own in-degree.
    Same,
    /// All within one of the mean, as in LFR's benchmark.
    Even,
}

impl Default for Model {
    fn default() -> Self {
        default_of("model")
    }
}

impl Default for Purity {
    fn default() -> Self {
        default_of("purity")
    }
}

macro_rules! spelled {
    ($choice:ident, $parameter:literal, $($variant:ident $name:literal),+) => {
        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_value().fmt(f)
            }
        }

        impl Typed for $choice {
            const KIND: Kind = Kind::Choice(&[$($name),+]);

            fn to_value(&self) -> Value {
                Value::Choice(match self { $(Self::$variant => $name),+ })
            }

            fn of_value(value: Value) -> Option<Self> {
                if let Value::Choice(name) = value { name.parse().ok() } else { None }
            }
        }

        impl FromStr for $choice {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => refuse!($parameter, "is {:?}; it must be one of {}", name.replace('`', "'"), [$($name),+].join(", ")),
                }
            }
        }
    };
}

spelled!(Model, "model", Configuration "configuration", ChungLu "chung-lu");
spelled!(Order, "order", Degree "degree", Input "input", Random "random", Community "community");
spelled!(Preset, "preset", LfrSmall "lfr-small", LfrBig "lfr-big", GirvanNewman "girvan-newman");
spelled!(Purity, "purity", Strict "strict", Linear "linear", Majority "majority");
spelled!(OutDegrees, "out_degrees", Shuffled "shuffled", Same "same", Even "even");
