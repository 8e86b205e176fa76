//! The summary of a run: what came out, beside what was asked.

use abcd_io::internal::{StepRecord, step_records};
use abcd_io::{GeneratedRef, Manifest};

use crate::console::{count, real};

/// What the longest label leaves of 60 columns.
const VALUE_WIDTH: usize = 47;

pub fn rows(generated: GeneratedRef, manifest: &Manifest) -> Vec<(&'static str, String)> {
    let asked = generated.parameters();
    let power_law = |name, exponent: Option<f64>, min: Option<u32>, max: Option<u32>| {
        Some(format!("{} to {}, {name} {}", count(min?), count(max?), real(exponent?)))
    };
    let degrees = asked
        .avg_degree()
        .map(real)
        .or_else(|| power_law("gamma", asked.gamma(), asked.min_degree(), asked.max_degree()));
    let sizes = power_law("beta", asked.beta(), asked.min_size(), asked.max_size()).map(|law| format!("sizes {law}"));
    let mu = asked.mu().map(|mu| format!("{}{}", real(mu), if asked.local() { " in each community" } else { "" }));
    let first_community = usize::from(manifest.has_outlier_slot());
    let stubs = generated.stub_count();
    let each_xi = generated.community_xi().get(first_community..).unwrap_or_default();
    let mean_degree = stubs as f64 / f64::from(manifest.vertices.max(1));
    let xi = manifest.xi.map_or_else(|| span(each_xi), |xi| format!("{xi:.4}"));

    let mut rows = vec![
        ("vertices", count(manifest.vertices)),
        (edges_label(asked.directed()), count(manifest.edges)),
        ("mean degree", beside(format!("{mean_degree:.2}"), degrees)),
    ];
    let given_out_degrees = asked.given_out_degrees().map(|_| "from a file".to_owned());
    if let Some(out_degrees) = asked.out_degrees().map(|rule| rule.to_string()).or(given_out_degrees) {
        rows.push(("out-degrees", out_degrees));
    }
    rows.push(("communities", beside(count(manifest.community_count()), sizes)));
    let given_purity = asked.purity_weights().map(|_| "from a file".to_owned());
    if let Some(purity) = asked.purity().map(|purity| purity.to_string()).or(given_purity) {
        rows.push(("mean edge size", format!("{:.2}", stubs as f64 / manifest.edges.max(1) as f64)));
        rows.push(("purity", purity));
    }
    let macro_sizes = power_law("beta", asked.beta(), asked.macro_min_size(), asked.macro_max_size());
    rows.extend(
        macro_count(manifest)
            .map(|macros| ("macro level", beside(count(macros), macro_sizes.map(|law| format!("sizes {law}"))))),
    );
    rows.extend(outliers(manifest).map(|outliers| ("outliers", count(outliers))));
    if let Some((shared, by)) = asked.shared_vertices().zip(asked.shared_by()) {
        rows.push(("shared", format!("{} vertices, each by {}", count(shared), count(by))));
    }
    for (name, reached, wanted) in [("overlap", manifest.overlap, asked.overlap()), ("rho", manifest.rho, asked.rho())]
    {
        rows.extend(reached.map(|reached| (name, beside(format!("{reached:.4}"), wanted.map(real)))));
    }
    rows.extend([("xi", beside(xi, asked.xi().map(real))), ("mixing", beside(format!("{:.4}", manifest.mixing), mu))]);
    for (name, reached, wanted) in [
        ("macro xi", manifest.macro_xi, asked.macro_xi()),
        ("macro mixing", manifest.macro_mixing, asked.macro_mu()),
        (
            "clustering",
            manifest.entry("clustering_coefficient").and_then(|entry| entry.as_f64()),
            asked.clustering_coefficient(),
        ),
        ("weight mixing", manifest.weight_mixing, asked.weight_mu()),
    ] {
        rows.extend(reached.map(|reached| (name, beside(format!("{reached:.4}"), wanted.map(real)))));
    }
    rows.extend(steps(manifest));
    if let Some((snapshot, steps)) = asked.snapshot().zip(asked.steps()) {
        rows.push(("snapshot", format!("after {} of {} steps", count(snapshot), count(steps))));
    }
    rows.extend([("seed", asked.seed().to_string()), ("fingerprint", manifest.fingerprint.clone())]);
    rows
}

/// What happened in the run's steps, if it has any.
fn steps(manifest: &Manifest) -> Vec<(&'static str, String)> {
    let records = step_records(manifest).unwrap_or_default();
    let Some(last) = records.last() else { return Vec::new() };
    let total = |figure: fn(&StepRecord) -> u64| count(records.iter().map(figure).sum::<u64>());
    let mixings: Vec<f64> = records.iter().map(|record| record.mixing).collect();
    let communities = last.communities - u64::from(manifest.has_outlier_slot());
    vec![
        ("steps", count(last.step)),
        ("  moves", total(|record| record.moved)),
        ("  new edges", total(|record| record.added)),
        ("  events", format!("{}, leaving {} communities", total(|record| record.events), count(communities))),
        ("  mixing", span(&mixings)),
    ]
}

/// What a table calls the edges.
pub fn edges_label(is_directed: bool) -> &'static str {
    if is_directed { "arcs" } else { "edges" }
}

/// With two levels, the number of macro communities, the outliers aside.
pub fn macro_count(manifest: &Manifest) -> Option<u64> {
    Some(manifest.macro_communities?.saturating_sub(manifest.has_outlier_slot().into()))
}

/// The number of outliers, if there are any.
pub fn outliers(manifest: &Manifest) -> Option<u64> {
    manifest.parameters.outliers.filter(|&outliers| outliers > 0)
}

/// A result and its request. A request that is too long moves below, and then breaks at its comma.
fn beside(result: String, request: Option<String>) -> String {
    let Some(request) = request else { return result };
    let request = format!("asked: {request}");
    let one_line = format!("{result:6}  {request}");
    if one_line.len() <= VALUE_WIDTH {
        one_line
    } else if request.len() <= VALUE_WIDTH {
        format!("{result}\n{request}")
    } else {
        format!("{result}\n{}", request.replace(", ", ",\n"))
    }
}

pub fn span(values: &[f64]) -> String {
    let (low, high) = values.iter().fold((1.0, 0.0), |(low, high), &xi| (xi.min(low), xi.max(high)));
    format!("{low:.4} to {high:.4}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_request_fits_60_columns() {
        let request = format!("sizes {0} to {0}, beta {1}", count(u32::MAX), real(f64::MAX));
        let table = crate::console::table(&[("communities", beside(count(u32::MAX), Some(request)))]);
        let expected = [
            "communities  4,294,967,295",
            "             asked: sizes 4,294,967,295 to 4,294,967,295,",
            "             beta 1.7976931348623157e308",
        ];
        assert_eq!(table, expected.join("\n"));
    }
}
