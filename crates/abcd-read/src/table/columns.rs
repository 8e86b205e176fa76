//! The third step: which column holds what, by its name.

use super::header::Header;
use crate::error::excerpt;

const NAMES_SHOWN: usize = 20;

/// What a column may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Vertex,
    /// The vertices of a cluster.
    Members,
    /// A vertex's cluster.
    Label,
    /// Infomap's way to a vertex through its modules, such as `2:1:7`.
    Path,
    Source,
    Target,
    Degree,
    InDegree,
    OutDegree,
    InsideDegree,
    /// What a pair of communities weighs.
    Weight,
    Size,
    Xi,
    /// How often a value occurs.
    Count,
    /// Something measured of a vertex or a cluster. `cluster_size` names no cluster.
    Quantity,
}

impl Role {
    /// What such a column is called, in lower case and without spaces. The earlier name wins.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Vertex => &["nodeid", "node", "vertex", "id", "name", "v", "user", "index"],
            Self::Members => &["members", "nodes", "vertices", "member"],
            // Gephi's "Label" is a vertex's name, so the vague ones come last.
            Self::Label => &[
                "module",
                "cluster",
                "clusterid",
                "community",
                "communityid",
                "comm",
                "membership",
                "partition",
                "class",
                "group",
                "block",
                "modules",
                "clusters",
                "communities",
                "memberships",
                "groups",
                "gt",
                "category",
                "label",
                "labels",
                "value",
            ],
            Self::Path => &["path"],
            Self::Source => &["source", "src", "from", "fromnodeid", "u", "node1", "id1", "start", "head"],
            Self::Target => &["target", "dst", "to", "tonodeid", "v", "node2", "id2", "end", "tail"],
            Self::Degree => &["degree", "degrees", "deg"],
            Self::InDegree => &["indegree", "indegrees", "indeg", "in"],
            Self::OutDegree => &["outdegree", "outdegrees", "outdeg", "out"],
            Self::InsideDegree => &["inside", "insidedegree", "insidedegrees", "internal", "intra", "within", "kin"],
            Self::Weight => &["weight", "weights", "affinity", "count", "edges", "w", "value"],
            Self::Size => &["size", "sizes"],
            Self::Xi => &["xi", "ξ"],
            Self::Count => &["count", "freq", "frequency"],
            Self::Quantity => &["size", "count", "degree", "score", "weight", "probability", "flow", "level"],
        }
    }

    /// Whether a column of this name holds it, by the whole name or by one word of it.
    pub fn is_mentioned_by(self, name: &str) -> bool {
        self.names().iter().any(|known| mentions(name, known))
    }

    /// Whether this is one of its names, and no more.
    pub fn is_called(self, name: &str) -> bool {
        self.names().contains(&&*joined(name))
    }
}

const GAPS: [char; 4] = [' ', '_', '.', '-'];

fn joined(name: &str) -> String {
    name.to_lowercase().replace(GAPS, "")
}

fn mentions(name: &str, known: &str) -> bool {
    // As one word of several, as in `p-value`, "value" says nothing of clusters.
    joined(name) == known || known != "value" && name.to_lowercase().split(GAPS).any(|word| word == known)
}

impl Header {
    /// The columns of ids that have this role, the likeliest first.
    pub fn ids(&self, role: Role) -> Vec<usize> {
        let mut found = Vec::new();
        for known in role.names() {
            for (column, name) in self.names.iter().enumerate() {
                if mentions(name, known) && !Role::Quantity.is_mentioned_by(name) && !found.contains(&column) {
                    found.push(column);
                }
            }
        }
        found
    }

    /// The one column of numbers that has this role: by its whole name, or else by a word of it.
    pub fn values(&self, role: Role) -> Option<usize> {
        self.only(|name| role.is_called(name)).or_else(|| self.only(|name| role.is_mentioned_by(name)))
    }

    /// The column of this name. Case counts only between columns that differ in nothing else.
    pub fn column(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|own| own == name);
        exact.or_else(|| self.only(|own| own.to_lowercase() == name.to_lowercase()))
    }

    /// Whether the column is the index of pandas or the row names of R, which have no name.
    pub fn is_index(&self, column: usize) -> bool {
        self.names[column].is_empty() || self.names[column].starts_with("Unnamed: ")
    }

    /// The first names, for a message.
    pub fn shown(&self) -> String {
        let names: Vec<String> = self.names.iter().take(NAMES_SHOWN).map(|name| excerpt(name.as_bytes())).collect();
        names.join(", ")
    }

    fn only(&self, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
        let mut columns = (0..self.names.len()).filter(|&column| is_wanted(&self.names[column]));
        let first = columns.next()?;
        columns.next().is_none().then_some(first)
    }
}
