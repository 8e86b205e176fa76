//! One small network, in the forms that `fit` and `score` read: three rings of 12 vertices, joined by three edges.

use crate::sandbox::Sandbox;

pub const VERTICES: usize = 36;
pub const EDGES: usize = 75;

/// Numbered from 0. Each vertex is joined to the next two of its ring.
pub fn edges() -> Vec<(usize, usize)> {
    let mut edges = vec![(0, 18), (12, 30), (24, 6)];
    for vertex in 0..VERTICES {
        for step in [1, 2] {
            edges.push((vertex, vertex / 12 * 12 + (vertex + step) % 12));
        }
    }
    edges
}

/// A table of each vertex's name, and its cells.
pub fn write_table(here: &Sandbox, name: &str, header: &str, cells: impl Fn(usize) -> String) {
    let rows = (0..VERTICES).map(|vertex| format!("v{vertex},{}", cells(vertex)));
    here.write_column(name, [header.to_owned()].into_iter().chain(rows));
}

/// A sandbox with `edges.csv`, `rings.csv`, `both.csv` with a column of parities too, `cover.csv` and `rings.gml`.
pub fn sandbox() -> Sandbox {
    let here = Sandbox::new();
    let rows = edges().into_iter().map(|(u, v)| format!("v{u},v{v}"));
    here.write_column("edges.csv", ["source,target".to_owned()].into_iter().chain(rows));
    write_table(&here, "rings.csv", "vertex,label", |vertex| (vertex / 12).to_string());
    write_table(&here, "both.csv", "vertex,parity,ring", |vertex| format!("{},{}", vertex % 2, vertex / 12));
    here.write("cover.csv", &(here.read("rings.csv") + "v0,1\nv12,2\nv24,0\n"));

    let mut gml = "graph [\n".to_owned();
    for vertex in 0..VERTICES {
        gml += &format!("node [ id {vertex} label \"v{vertex}\" parity {} ring {} ]\n", vertex % 2, vertex / 12);
    }
    for (u, v) in edges() {
        gml += &format!("edge [ source {u} target {v} ]\n");
    }
    here.write("rings.gml", &(gml + "]\n"));
    here
}
