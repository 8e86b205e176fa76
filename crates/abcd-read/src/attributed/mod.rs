//! Files that list a graph's nodes with their attributes, and then its edges: GML, GraphML and Pajek.

mod gml;
mod graphml;
mod pajek;

use abcd_base::message::{Compose as _, Message, Remedy};

use crate::direction::Declared;
use crate::error::{Error, Result};
use crate::ids::{Directory, Id, IdSet, NONE, Naming, Positions, Words};
use crate::input::push;
use crate::origin::Origin;
use crate::spelling::is_fraction;
use crate::table::{Head, Role, Source, members};

/// The attributes that hold a node's name, the likeliest first.
const NAMES: [&str; 3] = ["_nx_name", "name", "label"];
/// The attribute in which Newman's files have the communities.
const VALUE: &str = "value";
/// More than any real file has. Only these many are kept, and as many others are listed.
const MOST_ATTRIBUTES: usize = 256;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Gml,
    Graphml,
    Pajek,
}

impl Format {
    /// The format that the text starts as, if it is one of these.
    pub fn of(head: &Head) -> Option<Self> {
        if gml::opens(head) {
            Some(Self::Gml)
        } else if graphml::opens(head) {
            Some(Self::Graphml)
        } else if pajek::opens(head) {
            Some(Self::Pajek)
        } else {
            None
        }
    }

    /// Reads the file. `column` is the attribute that the user named.
    pub fn read(self, source: Source, column: Option<&str>) -> Result<Attributed> {
        let mut graph = Attributed {
            origin: Origin::whole(source.path),
            column: column.map(str::to_owned),
            ..Attributed::default()
        };
        match self {
            Self::Gml => gml::read(source, &mut graph)?,
            Self::Graphml => graphml::read(source, &mut graph)?,
            Self::Pajek => pajek::read(source, &mut graph)?,
        }
        graph.place_ends()?;
        Ok(graph)
    }
}

/// Why a line is refused.
type Cause = String;

#[derive(Default)]
pub(crate) struct Attributed {
    /// Each node's id.
    nodes: Vec<Id>,
    attributes: Vec<Attribute>,
    /// The two ends of each edge: their ids while the file is read, and then their positions among the nodes.
    pub ends: Vec<Id>,
    /// Whether the edges have an attribute `weight`, which is not kept.
    pub has_weights: bool,
    pub declared: Declared,
    pub words: Words,
    pub origin: Origin,
    column: Option<String>,
}

pub(crate) struct Attribute {
    name: String,
    /// A node's position and one of its values. There are none unless the attribute may be needed.
    pub values: Vec<(u32, Id)>,
    is_kept: bool,
    /// Whether the file says that it divides the nodes into groups, whatever it is called.
    is_partition: bool,
}

impl Attributed {
    /// Starts a node. Its id follows, if it is not known yet.
    fn add_node(&mut self, id: Id) -> std::result::Result<(), Cause> {
        push(&mut self.nodes, id)
    }

    fn add_edge(&mut self, ends: [Id; 2]) -> std::result::Result<(), Cause> {
        ends.into_iter().try_for_each(|end| push(&mut self.ends, end))
    }

    /// Gives the last node a value. A repeated attribute is a list, and so is a text such as `[2, 5]`.
    fn add_value(&mut self, name: &str, value: &str) -> std::result::Result<(), Cause> {
        let Some(place) = self.kept_place(name) else { return Ok(()) };
        let mut ids = Vec::new();
        if NAMES.contains(&name) {
            ids.push(self.words.id(value));
        } else {
            members(value, false, &mut |member| ids.push(self.words.id(member)));
        }
        let position = self.nodes.len() as u32 - 1;
        ids.into_iter().try_for_each(|id| push(&mut self.attributes[place].values, (position, id)))
    }

    /// Lists the attribute, and gives its place if its values are kept.
    fn kept_place(&mut self, name: &str) -> Option<usize> {
        if let Some(place) = self.attributes.iter().position(|attribute| attribute.name == name) {
            return self.attributes[place].is_kept.then_some(place);
        }
        let is_needed = NAMES.contains(&name) || self.column.as_deref() == Some(name);
        let is_kept = is_needed || Role::Label.is_mentioned_by(name);
        let alike = self.attributes.iter().filter(|attribute| attribute.is_kept == is_kept).count();
        if alike >= MOST_ATTRIBUTES && !is_needed {
            return None;
        }
        self.attributes.push(Attribute { name: name.to_owned(), values: Vec::new(), is_kept, is_partition: false });
        is_kept.then(|| self.attributes.len() - 1)
    }

    /// Whether it has a graph. A Pajek project may hold partitions alone.
    pub fn has_nodes(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// Turns the ends from ids into positions. An end that no node declares becomes one.
    fn place_ends(&mut self) -> Result<()> {
        let declared = IdSet::of(&self.nodes, &self.words);
        if declared.count() as usize != self.nodes.len() {
            return Err(self.origin.refusal(None, "gives two nodes the same id"));
        }
        let all = declared.union(&IdSet::of(&self.ends, &self.words));
        let mut ranks = self.nodes.clone();
        all.rank(&mut ranks, &self.words);
        let mut positions = vec![NONE; all.count() as usize];
        for (&rank, position) in ranks.iter().zip(0..) {
            positions[rank as usize] = position;
        }
        if all.count() > declared.count() {
            for (position, id) in positions.iter_mut().zip(all.ids(&mut self.words)).filter(|(at, _)| **at == NONE) {
                *position = self.nodes.len() as u32;
                self.nodes.push(id);
            }
        }
        all.rank(&mut self.ends, &self.words);
        for end in &mut self.ends {
            *end = positions[*end as usize];
        }
        Ok(())
    }

    fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name && !attribute.values.is_empty())
    }

    /// Whether the nodes have the attribute that the user named.
    pub fn has_column(&self) -> bool {
        self.column.as_deref().is_some_and(|column| self.attribute(column).is_some())
    }

    /// The nodes' names and ids.
    pub fn directory(&self) -> Directory {
        let count = self.nodes.len() as u32;
        let mut namings = Vec::new();
        for attribute in NAMES.iter().filter_map(|name| self.attribute(name)) {
            let mut ids = vec![NONE; self.nodes.len()];
            for &(position, id) in &attribute.values {
                ids[position as usize] = id;
            }
            namings.push(Naming::new(&attribute.name, ids));
        }
        namings.push(Naming { is_key: true, ..Naming::new("id", self.nodes.clone()) });
        Directory::new(namings, Positions::Order, count, count, &self.words)
    }

    /// Whether the communities are where Newman's files have them. Such a file knows its nodes by their ids.
    pub fn has_plain_values(&self) -> bool {
        !self.has_column() && self.plain_values().is_some()
    }

    fn plain_values(&self) -> Option<&Attribute> {
        self.attribute(VALUE).filter(|attribute| !self.has_fractions(attribute))
    }

    fn has_fractions(&self, attribute: &Attribute) -> bool {
        attribute.values.iter().any(|&(_, id)| self.words.get(id).is_some_and(is_fraction))
    }

    /// The attribute that holds the communities: the one that the user named, or else one that is called like them.
    pub fn labels(&self) -> Result<&Attribute> {
        let named = self.column.as_deref().and_then(|column| self.attribute(column));
        let is_label = |attribute: &&Attribute| {
            let values: Vec<Id> = attribute.values.iter().map(|&(_, id)| id).collect();
            let repeats = (IdSet::of(&values, &self.words).count() as usize) < values.len();
            let is_called =
                Role::Label.is_mentioned_by(&attribute.name) && !Role::Quantity.is_mentioned_by(&attribute.name);
            repeats && is_called && !self.has_fractions(attribute)
        };
        let found = named
            .or_else(|| self.attributes.iter().find(|attribute| attribute.is_partition))
            .or_else(|| self.plain_values())
            .or_else(|| self.attributes.iter().find(is_label));
        found.ok_or_else(|| self.lack_of_labels())
    }

    fn lack_of_labels(&self) -> Error {
        let names: Vec<String> =
            self.attributes.iter().take(20).map(|attribute| format!("{:?}", attribute.name)).collect();
        let cause = if names.is_empty() {
            Message::new("is a graph whose nodes have no attribute").remedy("give a file of communities")
        } else {
            let fact = format!(
                "is a graph, and none of its nodes' attributes is called like a community: {}",
                names.join(", ")
            );
            Message::new(fact).remedy(Remedy::Give("column")).remedy("give a file of communities")
        };
        self.origin.refusal(None, cause)
    }

    /// A doubt, if the attribute was chosen from several that could hold the communities.
    pub fn doubt_about(&self, chosen: &Attribute) -> Option<Message> {
        let is_rival = |attribute: &Attribute| attribute.name != chosen.name && !NAMES.contains(&&*attribute.name);
        let had_choice = self.attributes.iter().any(|attribute| is_rival(attribute) && attribute.is_kept);
        let kind = if chosen.is_partition { "partition" } else { "attribute" };
        let fact = format!("the {kind} {:?} was read as the communities", chosen.name);
        (had_choice && !self.has_column()).then(|| Message::guess(fact).remedy(Remedy::Give("column")))
    }
}
