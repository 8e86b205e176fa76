//! Pajek's networks: `*Vertices` with their labels, and then sections of edges.

use super::{Attributed, Cause};
use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, IdSet};
use crate::spelling::{digits, is_number, number};
use crate::table::{Cell, Head, Line, Separator, Source, Subject, decode};

/// A file may declare this many vertices that it neither lists nor joins, or this many for each end of an edge.
const ALWAYS_BELIEVED: u64 = 1 << 20;
const MOST_VERTICES_PER_END: u64 = 50;

/// Whether the text starts as a network does. Pajek's partitions start with `*Vertices` too, but have one label a line.
pub(super) fn opens(head: &Head) -> bool {
    let has_edges = ["*edges", "*arcs", "*matrix"].iter().any(|section| head.has_comment(section));
    head.has_comment("*vertices")
        && (has_edges || head.texts().iter().any(|row| row.split_whitespace().nth(1).is_some()))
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
}

pub(super) fn read(source: Source, graph: &mut Attributed) -> Result<()> {
    let path = source.path;
    let mut lines = source.into_lines();
    let mut parser = Parser { graph, section: Section::Other, declared: 0, is_two_mode: false };
    while let Some((number, line)) = lines.next()? {
        parser.read_line(&decode(line)).map_err(|cause| Error::refused(path, Some(number), cause))?;
    }
    parser.add_unlisted().map_err(|cause| Error::refused(path, None, cause))
}

struct Parser<'a> {
    graph: &'a mut Attributed,
    section: Section,
    declared: u64,
    is_two_mode: bool,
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
            _ => {}
        }
        Ok(())
    }

    fn start_section(&mut self, line: &str) -> std::result::Result<(), Cause> {
        let words: Vec<&str> = line.split_whitespace().collect();
        self.section = match &*words[0].to_lowercase() {
            "*vertices" if self.declared == 0 => {
                self.declared = words.get(1).and_then(|count| count.parse().ok()).unwrap_or(0);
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

    /// Vertices need not be listed. They are then numbered from 1.
    fn add_unlisted(&mut self) -> std::result::Result<(), Cause> {
        let Self { graph, declared, .. } = self;
        if *declared <= graph.nodes.len() as u64 {
            return Ok(());
        }
        let most = (MOST_VERTICES_PER_END * graph.ends.len() as u64).clamp(ALWAYS_BELIEVED, 1 << 30);
        if *declared > most {
            return Err(format!(
                "claims {declared} vertices, and with its {} edges the limit is {most}",
                graph.ends.len() / 2
            ));
        }
        let listed: Vec<Id> = IdSet::of(&graph.nodes, &graph.words).numbers().collect();
        (1..=*declared as Id).filter(|id| listed.binary_search(id).is_err()).try_for_each(|id| graph.add_node(id))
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
