//! GML: nested lists of keys and values.

use super::{Attributed, Cause};
use crate::direction::Declared;
use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, NONE};
use crate::table::{Head, Source, decode};

/// Lists nest no deeper in any real file.
const MAX_DEPTH: usize = 64;
/// networkx writes this before the value of a list that has only one.
const LIST_START: &str = "_networkx_list_start";

/// Whether the text starts as GML does: with `graph [`, after any keys that say who wrote it.
pub(super) fn opens(head: &Head) -> bool {
    let is_preamble =
        |row: &&str| ["Creator", "Version", "comment"].iter().any(|key| row.trim_start().starts_with(key));
    let start: String =
        head.texts().into_iter().skip_while(is_preamble).take(2).flat_map(str::split_whitespace).collect();
    start.starts_with("graph[")
}

pub(super) fn read(source: Source, graph: &mut Attributed) -> Result<()> {
    let path = source.path;
    graph.declared = Declared::Undirected;
    let mut lines = source.into_lines();
    let mut parser = Parser { graph, open: Vec::new(), key: None, ends: [None; 2], is_in_string: false };
    let mut last = 0;
    while let Some((number, line)) = lines.next()? {
        parser.read_line(&decode(line)).map_err(|cause| Error::refused(path, Some(number), cause))?;
        last = number;
    }
    if !parser.open.is_empty() || parser.is_in_string {
        return Err(Error::refused(path, Some(last), "the GML ends inside a list or a string: the file is cut short"));
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Graph,
    Node,
    Edge,
    Other,
}

struct Parser<'a> {
    graph: &'a mut Attributed,
    open: Vec<List>,
    /// The key whose value comes next.
    key: Option<String>,
    /// The source and the target of the edge that is open.
    ends: [Option<Id>; 2],
    is_in_string: bool,
}

impl Parser<'_> {
    fn read_line(&mut self, mut line: &str) -> std::result::Result<(), Cause> {
        if self.is_in_string {
            let Some((_, rest)) = line.split_once('"') else { return Ok(()) };
            self.is_in_string = false;
            line = rest;
        }
        loop {
            line = line.trim_start();
            line = match line.chars().next() {
                None | Some('#') => return Ok(()),
                Some('[') => self.open_list().map(|()| &line[1..])?,
                Some(']') => self.close_list().map(|()| &line[1..])?,
                Some('"') => {
                    let closed = line[1..].split_once('"');
                    self.is_in_string = closed.is_none();
                    let (text, rest) = closed.unwrap_or((&line[1..], ""));
                    // GML has the entities of HTML, such as `&uuml;`. A lone ampersand is none, and stays.
                    self.take(html_escape::decode_html_entities(text).trim())?;
                    rest
                }
                Some(_) => {
                    let end = line.find(|letter: char| letter.is_whitespace() || "[]\"".contains(letter));
                    let (text, rest) = line.split_at(end.unwrap_or(line.len()));
                    self.take(text)?;
                    rest
                }
            };
        }
    }

    /// Takes a key, or the value of the last one.
    fn take(&mut self, text: &str) -> std::result::Result<(), Cause> {
        let Some(key) = self.key.take() else {
            self.key = Some(text.to_owned());
            return Ok(());
        };
        match (self.open.last(), key.as_str()) {
            (Some(List::Node), "id") => {
                let last = self.graph.nodes.len() - 1;
                self.graph.nodes[last] = self.graph.words.id(text);
            }
            (Some(List::Node), _) if text != LIST_START => self.graph.add_value(&key, text)?,
            (Some(List::Graph), "directed") => self.graph.declared = Declared::directed_if(text != "0"),
            (Some(List::Edge), "weight") => self.graph.has_weights = true,
            (Some(List::Edge), "source") => self.ends[0] = Some(self.graph.words.id(text)),
            (Some(List::Edge), "target") => self.ends[1] = Some(self.graph.words.id(text)),
            _ => {}
        }
        Ok(())
    }

    fn open_list(&mut self) -> std::result::Result<(), Cause> {
        let key = self.key.take().ok_or("a list has no key before its [")?;
        if self.open.len() == MAX_DEPTH {
            return Err(format!("the list {} is nested too deeply", excerpt(key.as_bytes())));
        }
        let list = match (&self.open[..], key.as_str()) {
            ([], "graph") => List::Graph,
            ([List::Graph], "node") => List::Node,
            ([List::Graph], "edge") => List::Edge,
            _ => List::Other,
        };
        self.open.push(list);
        if list == List::Node {
            self.graph.add_node(NONE)?;
        }
        Ok(())
    }

    fn close_list(&mut self) -> std::result::Result<(), Cause> {
        match self.open.pop().ok_or("a ] closes no list")? {
            List::Node if self.graph.nodes.last() == Some(&NONE) => Err("a node has no id".to_owned()),
            List::Edge => match std::mem::take(&mut self.ends) {
                [Some(source), Some(target)] => self.graph.add_edge([source, target]),
                _ => Err("an edge lacks its source or its target".to_owned()),
            },
            _ => Ok(()),
        }
    }
}
