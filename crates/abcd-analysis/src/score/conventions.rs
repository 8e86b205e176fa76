//! Which communities are the truth, and how the vertices count that are in no group.

use std::str::FromStr;

use abcd_core::internal::refusal;
use abcd_io::Error;

/// One of a graph's two levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The communities, which every graph has.
    #[default]
    Micro,
    /// The macro communities that they nest in.
    Macro,
}

impl FromStr for Level {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "micro" => Ok(Self::Micro),
            "macro" => Ok(Self::Macro),
            _ => Err(refusal("level", format!("is {name:?}; it must be micro or macro")).into()),
        }
    }
}

/// How a graph's outliers count. Papers do all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outliers {
    /// They are one community, as in a run's `communities.tsv`.
    #[default]
    Class,
    /// Each is a community of one.
    Singletons,
    /// They are left out of both clusterings, with their edges.
    Ignore,
}

impl FromStr for Outliers {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "class" => Ok(Self::Class),
            "singletons" => Ok(Self::Singletons),
            "ignore" => Ok(Self::Ignore),
            _ => Err(refusal("outliers", format!("is {name:?}; it must be class, singletons or ignore")).into()),
        }
    }
}

/// How the vertices count that a detector left in no cluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unclustered {
    /// Each is a cluster of one.
    #[default]
    Singletons,
    /// They are one cluster.
    Class,
    /// They stay in none, as in NetworKit's overlapping NMI. The clustering is then no partition.
    None,
}

impl FromStr for Unclustered {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "singletons" => Ok(Self::Singletons),
            "class" => Ok(Self::Class),
            "none" => Ok(Self::None),
            _ => Err(refusal("unclustered", format!("is {name:?}; it must be singletons, class or none")).into()),
        }
    }
}
