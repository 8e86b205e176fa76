//! GraphML, as any program writes it.

use std::collections::HashMap;
use std::io::BufReader;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Attributed, Cause};
use crate::direction::Declared;
use crate::error::{Error, Result};
use crate::table::{Head, Source, decode};

/// Defaults may add this many bytes to a file, and this many for each node. Without a limit they take quadratic time.
const DEFAULT_BYTES: usize = 1 << 24;
const DEFAULT_BYTES_PER_NODE: usize = 1 << 10;
/// What a value counts for, besides its text.
const BYTES_PER_VALUE: usize = 32;

pub(super) fn opens(head: &Head) -> bool {
    head.first_row().starts_with('<') && head.texts().iter().take(20).any(|row| row.contains("<graphml"))
}

pub(super) fn read(source: Source, graph: &mut Attributed) -> Result<()> {
    let path = source.path;
    let mut reader = Reader::from_reader(BufReader::new(source.into_text()));
    let mut parser = Parser {
        graph,
        keys: HashMap::new(),
        defaults: Vec::new(),
        default_bytes: 0,
        key: None,
        edge_default: Declared::Nothing,
        is_in_node: false,
        text: None,
        is_whole: false,
    };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let read = match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) if parser.is_whole => return Ok(()),
            Ok(Event::Eof) => Err("it is cut short".to_owned()),
            Ok(event) => parser.take(event),
            Err(error) => Err(error.to_string()),
        };
        if let Err(cause) = read {
            let place = reader.buffer_position();
            return Err(Error::refused(path, None, format!("is damaged GraphML, near byte {place}: {cause}")));
        }
    }
}

/// An attribute of the nodes.
struct Key {
    name: String,
    /// The last node that has a value of its own, counted from 1.
    given_to: usize,
}

/// The value of the nodes that have none of their own. The order is that of the names, and never that of a hash.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DefaultValue {
    name: String,
    text: String,
    key: String,
}

struct Parser<'a> {
    graph: &'a mut Attributed,
    /// By their ids.
    keys: HashMap<String, Key>,
    /// Once a node has been read, only those of the attributes that are kept.
    defaults: Vec<DefaultValue>,
    /// What the defaults have added so far.
    default_bytes: usize,
    /// The id of the key that is being declared, or whose value is being given.
    key: Option<String>,
    /// What holds for an edge that does not say whether it is directed.
    edge_default: Declared,
    is_in_node: bool,
    /// The text of the value that is open.
    text: Option<String>,
    is_whole: bool,
}

impl Parser<'_> {
    fn take(&mut self, event: Event) -> std::result::Result<(), Cause> {
        match event {
            Event::Start(element) => self.open(&element)?,
            Event::Empty(element) => {
                self.open(&element)?;
                self.close(element.local_name().as_ref())?;
            }
            Event::End(element) => self.close(element.local_name().as_ref())?,
            Event::Text(text) => self.add_text(&decode(&text)),
            Event::CData(text) => self.add_text(&decode(&text)),
            Event::GeneralRef(entity) => self.add_text(&unescaped(&format!("&{};", decode(&entity)))),
            _ => {}
        }
        Ok(())
    }

    fn add_text(&mut self, more: &str) {
        if let Some(text) = &mut self.text {
            text.push_str(more);
        }
    }

    fn open(&mut self, element: &BytesStart) -> std::result::Result<(), Cause> {
        let find = |name: &str| Some(unescaped(&decode(&element.try_get_attribute(name).ok()??.value)));
        let require = |name: &str| find(name).ok_or_else(|| format!("an element lacks its {name}"));
        match element.local_name().as_ref() {
            b"key" if find("for").as_deref() == Some("edge") => {
                self.graph.has_weights |= find("attr.name").as_deref() == Some("weight");
            }
            b"key" if find("for").is_none_or(|owner| owner == "node" || owner == "all") => {
                let id = require("id")?;
                let name = find("attr.name").unwrap_or_else(|| id.clone());
                self.keys.insert(id.clone(), Key { name, given_to: 0 });
                self.key = Some(id);
            }
            b"default" if self.key.is_some() => self.text = Some(String::new()),
            b"node" => {
                let id = self.graph.words.id(require("id")?.trim());
                self.graph.add_node(id)?;
                self.is_in_node = true;
            }
            b"data" if self.is_in_node => {
                self.key = Some(require("key")?);
                self.text = Some(String::new());
            }
            b"edge" => {
                let ends = [require("source")?, require("target")?];
                let ends = ends.map(|end| self.graph.words.id(end.trim()));
                self.graph.add_edge(ends)?;
                let own = find("directed").map(|value| Declared::directed_if(value == "true" || value == "1"));
                self.graph.declared.add(own.unwrap_or(self.edge_default));
            }
            b"graph" if self.is_in_node => return Err("a node holds a graph of its own".to_owned()),
            b"graph" => {
                let default = find("edgedefault").map(|value| Declared::directed_if(value == "directed"));
                self.edge_default = default.unwrap_or_default();
            }
            b"hyperedge" => return Err("it has hyperedges".to_owned()),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &[u8]) -> std::result::Result<(), Cause> {
        let key = self.key.as_ref().and_then(|id| self.keys.get_mut(id));
        match (name, key) {
            (b"default", Some(key)) => {
                let text = self.text.take().unwrap_or_default().trim().to_owned();
                self.defaults.push(DefaultValue {
                    name: key.name.clone(),
                    text,
                    key: self.key.clone().unwrap_or_default(),
                });
            }
            (b"data", Some(key)) if self.is_in_node => {
                key.given_to = self.graph.nodes.len();
                self.graph.add_value(&key.name, self.text.take().unwrap_or_default().trim())?;
            }
            (b"key" | b"data", _) => (self.key, self.text) = (None, None),
            (b"node", _) => self.close_node()?,
            (b"graphml", _) => self.is_whole = true,
            _ => {}
        }
        Ok(())
    }

    fn close_node(&mut self) -> std::result::Result<(), Cause> {
        self.is_in_node = false;
        let node = self.graph.nodes.len();
        self.defaults.sort_unstable();
        self.defaults.retain(|default| self.graph.kept_place(&default.name).is_some());
        for DefaultValue { name, text, key } in &self.defaults {
            self.default_bytes += name.len() + key.len() + BYTES_PER_VALUE;
            if self.keys.get(key).is_some_and(|key| key.given_to != node) {
                self.default_bytes += text.len();
                self.graph.add_value(name, text)?;
            }
        }
        if self.default_bytes > DEFAULT_BYTES + DEFAULT_BYTES_PER_NODE * node {
            return Err(format!("its defaults add over {DEFAULT_BYTES_PER_NODE} bytes to each node; remove some keys"));
        }
        Ok(())
    }
}

/// An entity that XML does not define stays as it is.
fn unescaped(text: &str) -> String {
    quick_xml::escape::unescape(text).unwrap_or(text.into()).into_owned()
}
