//! Setting a listing against the vertices of a network.

use abcd_base::message::{Compose as _, Message};
use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;

use super::naming::{Known, choose};
use crate::clustering::Listing;
use crate::error::{Result, excerpt};
use crate::ids::{Directory, IdSet, Naming, Positions, Words};
use crate::origin::Origin;

/// A network's vertices. They are numbered by their position in the directory, or without one in the order of their ids.
#[derive(Debug)]
pub struct GraphVertices {
    pub(crate) ids: IdSet,
    pub(crate) directory: Option<Directory>,
    pub(crate) words: Words,
    pub(crate) origin: Origin,
    /// Whether the ends of the edges are two columns of several, which the user did not choose.
    pub(crate) has_guessed_ends: bool,
}

/// What each vertex was called in the input.
#[derive(Clone, Debug)]
pub enum VertexNames {
    /// The vertices follow the order of their ids.
    Sorted(IdSet),
    /// They follow a graph's own order.
    Listed(Vec<String>),
}

impl VertexNames {
    /// Each vertex's name in turn.
    pub fn iter(&self) -> Box<dyn Iterator<Item = String> + '_> {
        match self {
            Self::Sorted(ids) => Box::new(ids.names()),
            Self::Listed(names) => Box::new(names.iter().cloned()),
        }
    }
}

/// The vertices that either a network or a listing has.
pub(crate) struct Joined {
    pub clusters: Communities,
    pub names: VertexNames,
    /// The new number of each of the network's vertices.
    pub numbers: Vec<u32>,
}

impl GraphVertices {
    /// The clusters of the network's own vertices.
    pub fn clusters_of(&self, listing: Listing, notes: &mut Vec<Message>) -> Result<Communities> {
        let Joined { clusters, numbers, .. } = self.join(listing, notes)?;
        Ok(clusters.of_vertices(numbers.into_iter()))
    }

    /// Gives a bare list the names of the vertices that it follows, if the network has an order of its own.
    pub fn name_bare_list(&self, listing: &mut Listing) {
        let Some(mut directory) = self.directory.clone() else { return };
        if listing.directory.is_none() && listing.bare_length() == Some(directory.len) {
            for naming in &mut directory.namings {
                listing.words.adopt(&self.words, &mut naming.ids);
            }
            listing.positions = None;
            listing.directory = Some(directory);
        }
    }

    pub(crate) fn join(&self, mut listing: Listing, notes: &mut Vec<Message>) -> Result<Joined> {
        let naming = self.choose_naming(&mut listing, notes);
        let named;
        let own = match naming {
            Some(naming) => {
                named = IdSet::of(&naming.ids, &self.words);
                &named
            }
            None => &self.ids,
        };
        listing.drop_header_unknown_to(own);
        listing.name_like(own)?;
        listing.align_with(own);
        let all = listing.join(own, self.has_guessed_ends)?;
        self.refuse_strangers(&listing, own, &all)?;
        if let Some(word) = all.stray_word() {
            let fact = format!("{} was read as a vertex, though nearly all ids are numbers", excerpt(word.as_bytes()));
            notes.push(Message::guess(fact).remedy("remove its row"));
        }
        let clusters = listing.place_on(&all, notes);
        let numbers = match naming {
            Some(naming) => {
                let mut ranks = naming.ids.clone();
                all.rank(&mut ranks, &self.words);
                ranks
            }
            None => all.ranks_of(own),
        };
        let joined = Joined { clusters, names: VertexNames::Sorted(all), numbers };
        Ok(match (&self.directory, naming) {
            (Some(_), Some(naming)) if !naming.is_key => joined.in_graph_order(),
            (Some(directory), None) => self.with_names_of_positions(joined, directory),
            _ => joined,
        })
    }

    /// The naming by which the listing knows the vertices, unless it goes by their ids or positions.
    fn choose_naming(&self, listing: &mut Listing, notes: &mut Vec<Message>) -> Option<&Naming> {
        let graph = match &self.directory {
            Some(directory) => Known::Directory(directory, &self.words, &self.origin),
            None if listing.directory.is_some() => Known::Ids(&self.ids),
            None => return None,
        };
        let [own, theirs] = choose([graph, listing.known(&mut None)], notes);
        listing.name_by(theirs);
        self.directory.as_ref()?.namings.get(own?)
    }

    fn refuse_strangers(&self, listing: &Listing, own: &IdSet, all: &IdSet) -> Result<()> {
        let is_closed = self.directory.as_ref().is_some_and(|directory| directory.positions == Positions::ClosedOrder);
        if !is_closed || all.count() == own.count() {
            return Ok(());
        }
        let known = all.ranks_of(own);
        let stranger = all.names().zip(0..).find(|(_, rank)| known.binary_search(rank).is_err());
        let name = stranger.map(|(name, _)| name).unwrap_or_default();
        Err(listing.origin.refusal(None, format!("has {}, which is no node of the graph", excerpt(name.as_bytes()))))
    }

    fn with_names_of_positions(&self, joined: Joined, directory: &Directory) -> Joined {
        let key = directory.namings.iter().find(|naming| naming.is_key);
        let Some(naming) = key.or(directory.namings.first()) else { return joined };
        let mut names: Vec<String> = joined.names.iter().collect();
        for (&number, &id) in joined.numbers.iter().zip(&naming.ids) {
            names[number as usize] = self.words.spell(id);
        }
        Joined { names: VertexNames::Listed(names), ..joined }
    }
}

impl Joined {
    /// Renumbers the vertices so that the network's come first, in its own order.
    fn in_graph_order(self) -> Self {
        let mut sorted: Vec<String> = self.names.iter().collect();
        let mut is_own = vec![false; sorted.len()];
        for &number in &self.numbers {
            is_own[number as usize] = true;
        }
        let others = (0..sorted.len() as u32).filter(|&number| !is_own[number as usize]);
        let order: Vec<u32> = self.numbers.iter().copied().chain(others).collect();
        let names = order.iter().map(|&number| std::mem::take(&mut sorted[number as usize])).collect();
        Self {
            clusters: self.clusters.of_vertices(order.into_iter()),
            names: VertexNames::Listed(names),
            numbers: (0..self.numbers.len() as u32).collect(),
        }
    }
}
