//! The summary of a run: what came out, beside what was asked.

use abcd_core::Graph;
use abcd_io::Manifest;

use crate::console::count;

pub fn rows(graph: &Graph, manifest: &Manifest) -> Vec<(&'static str, String)> {
    let asked = graph.parameters();
    let beside = |result: String, request: Option<String>| match request {
        Some(request) => format!("{result:16}  asked: {request}"),
        None => result,
    };
    let power_law = |name, exponent: Option<f64>, min: Option<u32>, max: Option<u32>| {
        Some(format!("{} to {}, {name} {}", count(min?), count(max?), exponent?))
    };
    let degrees = (asked.avg_degree().map(|mean| mean.to_string()))
        .or_else(|| power_law("gamma", asked.gamma(), asked.min_degree(), asked.max_degree()));
    let sizes = power_law("beta", asked.beta(), asked.min_size(), asked.max_size()).map(|law| format!("sizes {law}"));
    let mu = asked.mu().map(|mu| format!("{mu}{}", if asked.local() { " in each community" } else { "" }));
    let mean_degree = 2.0 * manifest.edges as f64 / f64::from(manifest.vertices.max(1));
    let has_outliers = usize::from(asked.outliers() > 0 || asked.overlap().is_some());
    let xi = manifest.xi.map_or_else(|| span(&graph.community_xi()[has_outliers..]), |xi| format!("{xi:.4}"));

    let mut rows = vec![
        ("vertices", count(manifest.vertices)),
        ("edges", count(manifest.edges)),
        ("mean degree", beside(format!("{mean_degree:.2}"), degrees)),
        ("communities", beside(count(manifest.communities - has_outliers as u64), sizes)),
    ];
    if asked.outliers() > 0 {
        rows.push(("outliers", count(asked.outliers())));
    }
    for (name, reached, wanted) in [("overlap", manifest.overlap, asked.overlap()), ("rho", manifest.rho, asked.rho())]
    {
        rows.extend(
            reached.map(|reached| (name, beside(format!("{reached:.4}"), wanted.map(|value| value.to_string())))),
        );
    }
    rows.extend([
        ("xi", beside(xi, asked.xi().map(|xi| xi.to_string()))),
        ("mixing", beside(format!("{:.4}", manifest.mixing), mu)),
        ("seed", asked.seed().to_string()),
        ("fingerprint", manifest.fingerprint.clone()),
    ]);
    rows
}

fn span(values: &[f64]) -> String {
    let (low, high) = values.iter().fold((1.0, 0.0), |(low, high), &xi| (xi.min(low), xi.max(high)));
    format!("{low:.4} to {high:.4}")
}
