//! Pajek's networks: `*Vertices` with their labels, and then sections of edges.
//!
//! A project holds several objects, such as a network and its partitions. Each has a title, and a `*Vertices` of its own.

use super::{Attribute, Attributed, Cause, MOST_ATTRIBUTES};
use crate::direction::Declared;
use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, IdSet, NONE};
use crate::input::push;
use crate::spelling::{digits, is_number, number};
use crate::table::{Cell, Head, Line, Separator, Source, Subject, decode};

/// A file may declare this many vertices that it neither lists nor joins, or this many for each end of an edge.
const ALWAYS_BELIEVED: u64 = 1 << 20;
const MOST_VERTICES_PER_END: u64 = 50;

/// Whether the text starts as a network or a project does. A lone partition has `*Vertices` too, and one label a line.
pub(super) fn opens(head: &Head) -> bool {
    let has_edges = ["*edges", "*arcs", "*matrix"].iter().any(|section| head.has_comment(section));
    let is_project = ["*network", "*partition", "*vector"].iter().any(|object| head.has_comment(object));
    head.has_comment("*vertices")
        && (has_edges || is_project || head.texts().iter().any(|row| row.split_whitespace().nth(1).is_some()))
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Other,
    Vertices,
    /// Two ends a line.
    Edges,
    /// A vertex and its neighbours on each line.
    Lists,
    /// The row that comes next, from 1.
    Matrix(Id),
    /// Between the title of a partition and its `*Vertices`.
    PartitionTitle,
    /// One label a line.
    Partition,
    /// Between the title of an object that is passed over, such as a vector, and any `*Vertices` of it.
    OtherTitle,
}

pub(super) fn read(source: Source, graph: &mut Attributed) -> Result<()> {
    let path = source.path;
    let mut lines = source.into_lines();
    let mut parser = Parser {
        graph,
        section: Section::Other,
        direction: Declared::Nothing,
        declared: None,
        is_two_mode: false,
        partitions: Vec::new(),
    };
    while let Some((number, line)) = lines.next()? {
        parser.read_line(&decode(line)).map_err(|cause| Error::refused(path, Some(number), cause))?;
    }
    parser.finish().map_err(|cause| Error::refused(path, None, cause))
}

struct Parser<'a> {
    graph: &'a mut Attributed,
    section: Section,
    /// What the section's title says of its edges.
    direction: Declared,
    /// The number of the network's vertices, once it has started.
    declared: Option<u64>,
    is_two_mode: bool,
    partitions: Vec<Attribute>,
}

impl Parser<'_> {
    fn read_line(&mut self, line: &str) -> std::result::Result<(), Cause> {
        if line.trim_start().starts_with('*') {
            return self.start_section(line);
        }
        let Line::Row(row) = Line::of(line, Subject::Ids) else { return Ok(()) };
        let cells: Vec<Cell> = Separator::Spaces.cells(row).collect();
        let id = |cell: &Cell| {
            let id = digits(cell.as_bytes()).filter(|&id| id < crate::ids::WORD.into());
            id.map(|id| id as Id).ok_or_else(|| format!("{} is not the number of a vertex", excerpt(cell.as_bytes())))
        };
        self.graph.declared.add(self.direction);
        match (self.section, &cells[..]) {
            (Section::Vertices, [vertex, rest @ ..]) => {
                self.graph.add_node(id(vertex)?)?;
                if let Some(label) = label(row, rest) {
                    // This is how igraph writes a quote.
                    self.graph.add_value("label", &label.replace("&#34;", "\""))?;
                }
            }
            (Section::Edges, [source, target, ..]) => self.graph.add_edge([id(source)?, id(target)?])?,
            (Section::Edges, _) => return Err(format!("{} lacks an end of its edge", excerpt(row.as_bytes()))),
            (Section::Lists, [source, targets @ ..]) => {
                for target in targets {
                    self.graph.add_edge([id(source)?, id(target)?])?;
                }
            }
            (Section::Matrix(source), weights) => {
                for (_, target) in weights.iter().zip(1..).filter(|(weight, _)| number(weight.as_bytes()) != Some(0.0))
                {
                    self.graph.add_edge([source, target])?;
                }
                self.section = Section::Matrix(source + 1);
            }
            (Section::Partition, labels) => {
                let Some(partition) = self.partitions.last_mut() else { return Ok(()) };
                for label in labels {
                    let position = partition.values.len() as u32;
                    push(&mut partition.values, (position, self.graph.words.id(label)))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start_section(&mut self, line: &str) -> std::result::Result<(), Cause> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let title = words[0].to_lowercase();
        self.direction = match &*title {
            "*arcs" | "*arcslist" => Declared::Directed,
            "*edges" | "*edgeslist" => Declared::Undirected,
            _ => Declared::Nothing,
        };
        self.section = match &*title {
            "*partition" if self.partitions.len() < MOST_ATTRIBUTES => {
                let name = words[1..].join(" ").trim_matches('"').to_owned();
                self.partitions.push(Attribute { name, values: Vec::new(), is_kept: true, is_partition: true });
                Section::PartitionTitle
            }
            "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => Section::OtherTitle,
            "*vertices" if self.section == Section::PartitionTitle => Section::Partition,
            "*vertices" if self.section == Section::OtherTitle => Section::Other,
            "*vertices" if self.declared.is_some() => {
                return Err("starts a second network; save the one that you want in a file of its own".to_owned());
            }
            "*vertices" => {
                self.declared = Some(words.get(1).and_then(|count| count.parse().ok()).unwrap_or(0));
                self.is_two_mode = words.len() > 2;
                Section::Vertices
            }
            "*edges" | "*arcs" | "*links" => Section::Edges,
            "*edgeslist" | "*arcslist" => Section::Lists,
            "*matrix" if self.is_two_mode => return Err("starts the matrix of a bipartite network".to_owned()),
            "*matrix" => Section::Matrix(1),
            "*states" | "*multilayer" | "*intra" | "*inter" => {
                return Err("starts Infomap's states or layers; give a plain network".to_owned());
            }
            _ => Section::Other,
        };
        Ok(())
    }

    fn finish(mut self) -> std::result::Result<(), Cause> {
        self.add_unlisted()?;
        self.sort_vertices();
        // A partition of another length belongs to another network.
        let vertices = self.graph.nodes.len();
        self.partitions.retain(|partition| vertices == 0 || partition.values.len() == vertices);
        self.graph.attributes.append(&mut self.partitions);
        Ok(())
    }

    /// Puts the vertices in the order of their numbers, which partitions follow. One with no label is called by its number.
    fn sort_vertices(&mut self) {
        let Attributed { nodes, attributes, .. } = &mut *self.graph;
        let mut labels = vec![NONE; nodes.len()];
        for &(position, label) in attributes.iter().flat_map(|attribute| &attribute.values) {
            labels[position as usize] = label;
        }
        let mut vertices: Vec<(Id, Id)> = nodes.iter().copied().zip(labels).collect();
        vertices.sort_unstable();
        *nodes = vertices.iter().map(|&(number, _)| number).collect();
        if let Some(attribute) = attributes.first_mut() {
            let labels = vertices.iter().map(|&(number, label)| if label == NONE { number } else { label });
            attribute.values = (0..).zip(labels).collect();
        }
    }

    /// Vertices need not be listed. They are then numbered from 1.
    fn add_unlisted(&mut self) -> std::result::Result<(), Cause> {
        let graph = &mut *self.graph;
        let declared = self.declared.unwrap_or(0);
        if declared <= graph.nodes.len() as u64 {
            return Ok(());
        }
        let most = (MOST_VERTICES_PER_END * graph.ends.len() as u64).clamp(ALWAYS_BELIEVED, 1 << 30);
        if declared > most {
            return Err(format!(
                "claims {declared} vertices, and with its {} edges the limit is {most}",
                graph.ends.len() / 2
            ));
        }
        let listed: Vec<Id> = IdSet::of(&graph.nodes, &graph.words).numbers().collect();
        (1..=declared as Id).filter(|id| listed.binary_search(id).is_err()).try_for_each(|id| graph.add_node(id))
    }
}

/// The label in a vertex's row. `cells` are those after its number.
fn label<'a>(row: &'a str, cells: &'a [Cell]) -> Option<&'a str> {
    let first = cells.first()?;
    let is_whole_label = first.is_quoted && cells.get(1).is_none_or(|next| is_number(next));
    if is_whole_label { Some(first) } else { Some(quoted_before_coordinates(row).unwrap_or(first)) }
}

/// networkx does not escape the quotes in a label, but always writes two coordinates after it.
fn quoted_before_coordinates(row: &str) -> Option<&str> {
    let (_, rest) = row.trim_start().split_once(char::is_whitespace)?;
    let text = rest.trim_start().strip_prefix('"')?;
    let are_coordinates = |after: &str| after.split_whitespace().take(2).filter(|cell| is_number(cell)).count() == 2;
    let (end, _) = text.match_indices("\" ").find(|&(at, _)| are_coordinates(&text[at + 1..]))?;
    Some(&text[..end])
}
