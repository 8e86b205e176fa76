//! Lines of any number of vertices: a hypergraph's edges.

use abcd_core::internal::MAX_EDGE_SIZE;

use super::{Block, Syntax, whole};

/// Consecutive edges of one size, with their members end to end.
pub(crate) struct Stretch {
    pub size: usize,
    pub members: Vec<u32>,
}

impl Stretch {
    pub fn edge_count(&self) -> u64 {
        (self.members.len() / self.size) as u64
    }

    /// Adds an edge to the last of the stretches, or starts another.
    pub fn push(stretches: &mut Vec<Self>, edge: &[u32]) {
        match stretches.last_mut() {
            Some(last) if last.size == edge.len() => last.members.extend_from_slice(edge),
            _ => stretches.push(Self { size: edge.len(), members: edge.to_vec() }),
        }
    }
}

impl Block<Stretch> {
    /// Each stretch with its first line.
    pub fn stretches(&self) -> impl Iterator<Item = (u64, &Stretch)> {
        let mut line = self.first_line;
        self.records.iter().map(move |stretch| {
            line += stretch.edge_count();
            (line - stretch.edge_count(), stretch)
        })
    }
}

/// Whole numbers with this byte between them.
pub(crate) struct Members<const BETWEEN: u8>;

impl<const BETWEEN: u8> Members<BETWEEN> {
    /// Replaces `edge` by the first line, and returns the text after it.
    #[inline]
    fn line<'a>(mut text: &'a [u8], edge: &mut Vec<u32>) -> Option<&'a [u8]> {
        edge.clear();
        while let Some((vertex, rest)) = whole(text, BETWEEN) {
            edge.push(vertex);
            text = rest;
        }
        let (last, rest) = whole(text, b'\n')?;
        edge.push(last);
        (edge.len() <= MAX_EDGE_SIZE).then_some(rest)
    }
}

impl<const BETWEEN: u8> Syntax for Members<BETWEEN> {
    type Record = Stretch;
    const EXPECTED: &str = match BETWEEN {
        b'\t' => "an edge: whole numbers with tabs between them",
        _ => "an edge: whole numbers with spaces between them",
    };

    fn parse(text: &[u8]) -> Option<(Stretch, &[u8])> {
        let mut members = Vec::new();
        let rest = Self::line(text, &mut members)?;
        Some((Stretch { size: members.len(), members }, rest))
    }

    fn parse_all<'a>(mut text: &'a [u8], records: &mut Vec<Stretch>) -> &'a [u8] {
        let mut edge = Vec::new();
        while let Some(rest) = Self::line(text, &mut edge) {
            Stretch::push(records, &edge);
            text = rest;
        }
        text
    }

    fn lines(records: &[Stretch]) -> u64 {
        records.iter().map(Stretch::edge_count).sum()
    }
}
