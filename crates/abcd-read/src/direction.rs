//! Whether a network's edges point one way: what its file declares, and what its reader is asked for.

/// Whether the order of an edge's ends is to matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The edges are undirected.
    Dropped,
    /// The edges are arcs, from their first end to their second.
    Kept,
}

impl Direction {
    /// The direction that the option `directed` asks for.
    pub fn kept_if(is_directed: bool) -> Self {
        if is_directed { Self::Kept } else { Self::Dropped }
    }
}

/// What a file says of its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Declared {
    /// It says nothing, as a plain list does.
    #[default]
    Nothing,
    /// They are arcs.
    Directed,
    /// They have no direction.
    Undirected,
    /// Some are arcs, and some have no direction.
    Mixed,
}

impl Declared {
    /// What a format says that always tells whether it is directed.
    pub fn directed_if(is_directed: bool) -> Self {
        if is_directed { Self::Directed } else { Self::Undirected }
    }

    /// Takes in what is said of one more edge.
    pub(crate) fn add(&mut self, of_edge: Self) {
        *self = match (*self, of_edge) {
            (Self::Nothing, only) | (only, Self::Nothing) => only,
            (earlier, later) if earlier == later => earlier,
            _ => Self::Mixed,
        };
    }
}
