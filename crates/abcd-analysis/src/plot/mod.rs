//! A run in one SVG: its distributions, its communities' mixing, the density between them, any clustering
//! coefficients, and any steps. `curves` draws a study's scores.
//!
//! Every panel is binned, so the file's size has a bound that no graph passes.

mod canvas;
mod census;
mod coefficients;
mod curves;
mod density;
mod distribution;
mod file;
mod file_type;
mod history;
mod mixing;

use std::path::Path;

use abcd_core::internal::{refusal, traits_of};
use abcd_core::{Graph, Observer, OutDegrees};
use abcd_io::internal::{Listener, Strengths, Vertices, check_with};
use abcd_io::{Error, GeneratedRef, Layout, Manifest, Measures, Report};
use abcd_read::sequence::xi as read_xi;
use canvas::Canvas;
use census::Censuses;
pub use curves::{Across, Curves, Facet, Line, Spot, Up};
use distribution::{Histogram, Law};
pub use file::PlotFile;

use crate::edges::Edges;
use crate::measure::local_coefficients;

/// More of a folder's name would run off the page.
const NAME_SHOWN: usize = 70;

#[derive(Clone, Copy)]
struct Outliers {
    vertices: u64,
    /// How many of the sizes are theirs: the first, or none. With overlap they have it even when it is empty.
    slots: usize,
}

impl Outliers {
    fn of(manifest: &Manifest) -> Self {
        let vertices = manifest.parameters.outliers.unwrap_or(0);
        Self { vertices, slots: usize::from(manifest.has_outlier_slot() && manifest.communities > 0) }
    }
}

/// Does what [`check`](abcd_io::check()) does, and in the same pass draws the run to `svg`, replacing that file.
///
/// A path that cannot be written is refused before the work. Nothing is drawn if the report has no measures.
pub fn check_and_plot(folder: &Path, svg: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    check_and_draw(folder, svg, false, observer)
}

/// Checks a run and draws it. The clustering coefficient has a panel if the run has one, or if it is wanted.
pub(crate) fn check_and_draw(
    folder: &Path,
    svg: &Path,
    wants_coefficient: bool,
    observer: &dyn Observer,
) -> Result<Report, Error> {
    if let Ok(manifest) = Manifest::read(folder)
        && !traits_of(manifest.family).has_pairs
    {
        return Err(Error::refused(
            folder,
            None,
            format!("holds a {}, which can be checked but not drawn", manifest.family.noun()),
        ));
    }
    let file = PlotFile::claim(svg)?;
    let mut census = Censuses::default();
    let report = check_with(folder, wants_coefficient, observer, Some(&mut census))?;
    if let Some(measures) = &report.measures {
        let manifest = Manifest::read(folder)?;
        let xi_file =
            manifest.parameters.xi_file.as_ref().and_then(|file| file.file_name()).map(|name| folder.join(name));
        let each_xi = xi_file.filter(|file| file.is_file()).and_then(|file| read_xi(&file).ok());
        let Measures { vertices, edges, mixing, modularity, .. } = *measures;
        let heading =
            Heading { name: folder.display().to_string(), vertices, edges, mixing, modularity, ok: report.ok };
        file.write(&draw(heading, &manifest, each_xi, &census))?;
    }
    Ok(report)
}

/// Draws a graph's degrees, community sizes, mixing and density, as the text of an SVG. [`check_and_plot`] draws a run.
///
/// A graph that was generated with a clustering coefficient also has that drawn, against the degree.
///
/// ```
/// let graph = abcd_core::Parameters::builder().vertices(1_000).seed(1).build()?.generate()?;
/// assert!(abcd_analysis::plot(&graph, &())?.contains("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plot(graph: &Graph, observer: &dyn Observer) -> Result<String, Error> {
    draw_graph(graph, false, observer)
}

/// Draws a graph as SVG. The clustering coefficient has a panel if the graph has one, or if it is wanted.
pub fn draw_graph(graph: &Graph, wants_coefficient: bool, observer: &dyn Observer) -> Result<String, Error> {
    if wants_coefficient && graph.parameters().multigraph() {
        let cause = "needs a simple graph, and this is a multigraph".to_owned();
        return Err(refusal("clustering_coefficient", cause).into());
    }
    let communities = graph.to_communities();
    let vertices = Vertices::of(&communities);
    let mut census = Censuses::default();
    census.start(graph.sizes(), graph.macro_parents(), graph.overlap().is_some());
    let strengths = graph.weight_mixing().map(|_| Strengths::new(graph.vertex_count()));
    let of = |vertex| communities.of(vertex);
    Edges::Graph(graph).weighted_pass("plot", observer, &|edges, weights| {
        vertices.count(edges, 0);
        census.edges(&edges.iter().map(|edge| edge.map(|end| (end, of(end)))).collect::<Vec<_>>());
        if let Some(strengths) = &strengths {
            strengths.add(edges, weights, 0, of);
        }
    })?;
    let degrees = vertices.degrees();
    for (&degree, vertex) in degrees.iter().zip(0..) {
        census.vertex(of(vertex), degree);
    }
    if wants_coefficient || graph.clustering_coefficient().is_some() {
        census.coefficients(local_coefficients(&Edges::Graph(graph), &degrees, graph.parameters().seed(), observer)?);
    }
    let modularity = match strengths {
        Some(strengths) => strengths.modularity(graph.sizes().len(), of),
        None if graph.edge_count() == 0 => 0.0,
        None => 1.0 - graph.mixing() - vertices.shape(communities.numbers()).inside_by_chance,
    };
    let manifest = GeneratedRef::from(graph).manifest(Layout::default());
    let name = if manifest.is_imported() {
        "Imported network".to_owned()
    } else {
        format!("ABCD graph, seed {}", graph.parameters().seed())
    };
    let heading = Heading {
        name,
        vertices: graph.vertex_count().into(),
        edges: graph.edge_count(),
        mixing: graph.mixing(),
        modularity,
        ok: true,
    };
    Ok(draw(heading, &manifest, Some(graph.community_xi().to_vec()), &census))
}

/// What stands above the panels.
struct Heading {
    name: String,
    vertices: u64,
    edges: u64,
    mixing: f64,
    modularity: f64,
    ok: bool,
}

fn draw(heading: Heading, manifest: &Manifest, each_xi: Option<Vec<f64>>, censuses: &Censuses) -> String {
    let census = &censuses.communities;
    let Heading { name, vertices, edges, mixing, modularity, ok } = heading;
    let asked = &manifest.parameters;
    let outliers = Outliers::of(manifest);
    let overlapping = manifest.overlap.is_some();
    let full_rows = if censuses.macros.is_some() { 3 } else { 2 };
    let has_last_row = censuses.coefficients.is_some() || census.is_directed();
    let static_rows = full_rows + usize::from(has_last_row);
    let mut canvas = Canvas::new(2, static_rows + usize::from(censuses.history.is_some()));

    let name: Vec<char> = name.chars().collect();
    let cut = name.len().saturating_sub(NAME_SHOWN);
    let name = format!("{}{}", if cut > 0 { "…" } else { "" }, String::from_iter(&name[cut..]));
    canvas.text([30.0, 34.0], r#"font-size="18" font-weight="bold""#, &name);
    let living_sizes = || census.sizes[outliers.slots..].iter().copied().filter(|&size| size > 0);
    let communities = living_sizes().count();
    let verdict = if ok { "" } else { " · FAILS THE CHECK" };
    let [links, title, degree] =
        if census.is_directed() { ["arcs", "In-degrees", "in-degree"] } else { ["edges", "Degrees", "degree"] };
    let mut facts = format!("vertices {vertices} · {links} {edges} · communities {communities}");
    if let Some(macros) = &censuses.macros {
        facts += &format!(" in {} macro communities", macros.sizes.len().saturating_sub(outliers.slots));
    }
    if outliers.vertices > 0 {
        facts += &format!(" · outliers {}", outliers.vertices);
    }
    if let Some(overlap) = manifest.overlap {
        facts += &format!(" · overlap {overlap:.2}");
    }
    let of_weight = manifest.weight_mixing.map(|mixing| format!(", of weight {mixing:.4}")).unwrap_or_default();
    canvas.text(
        [30.0, 56.0],
        "",
        &format!("{facts} · mixing {mixing:.4}{of_weight} · modularity {modularity:.4}{verdict}"),
    );

    let law = match asked.avg_degree {
        Some(mean) => Law::with_mean(asked.gamma, mean, asked.max_degree),
        None => Law::new(asked.gamma, asked.min_degree, asked.max_degree),
    };
    distribution::draw(canvas.panel(0, title), &census.degrees, law, [degree, "vertices", "γ"]);
    if let Some(out_degrees) = &census.out_degrees {
        let law = law.filter(|_| matches!(asked.out_degrees, Some(OutDegrees::Shuffled | OutDegrees::Same)));
        distribution::draw(
            canvas.panel(2 * full_rows, "Out-degrees"),
            out_degrees,
            law,
            ["out-degree", "vertices", "γ"],
        );
    }
    let mut sizes = Histogram::default();
    for size in living_sizes() {
        sizes.add(size);
    }
    let law = Law::new(asked.beta, asked.min_size, asked.max_size);
    distribution::draw(canvas.panel(1, "Community sizes"), &sizes, law, ["size", "communities", "β"]);
    let nested = mixing::predict_nested(manifest, censuses, outliers);
    let (predicted, macro_predicted) = match nested {
        Some([lower, upper]) => (Some(lower), Some(upper)),
        None => (mixing::predict(manifest, each_xi, census, outliers), None),
    };
    mixing::draw(canvas.panel(2, "Mixing of each community"), census, outliers, overlapping, predicted.as_deref());
    density::draw(
        canvas.panel(3, "Density between communities"),
        census,
        outliers.vertices > 0,
        asked.snapshot.is_some(),
    );
    if let Some(macros) = &censuses.macros {
        let panel = canvas.panel(4, "Mixing of each macro community");
        mixing::draw(panel, macros, outliers, false, macro_predicted.as_deref());
        density::draw(canvas.panel(5, "Density between macro communities"), macros, outliers.vertices > 0, false);
    }
    if let Some(local) = &censuses.coefficients {
        coefficients::draw(canvas.panel(2 * full_rows, "Clustering coefficient by degree"), local);
    }
    if let Some(history) = &censuses.history {
        history.draw_sizes(canvas.panel(2 * static_rows, "Community sizes through time"), outliers.slots);
        history.draw_mixing(canvas.panel(2 * static_rows + 1, "Mixing through time"));
    }
    canvas.finish()
}
