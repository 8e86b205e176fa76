//! Sweeps ξ, and prints the modularity of the planted communities at each value.
//!
//! Run it with `cargo run --release --example modularity`.

use abcd_core::{Error, Parameters};

fn main() -> Result<(), Error> {
    println!("xi   edges    mixing  modularity");
    for xi in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let graph = Parameters::builder().vertices(100_000).xi(xi).seed(1).build()?.generate()?;
        let community = graph.communities(0..graph.vertex_count());
        let mut volumes = vec![0.0; graph.sizes().len()];
        for (u, v) in graph.edges() {
            volumes[community[u as usize] as usize] += 1.0;
            volumes[community[v as usize] as usize] += 1.0;
        }
        let stubs = 2.0 * graph.edge_count() as f64;
        let by_chance: f64 = volumes.iter().map(|volume| (volume / stubs).powi(2)).sum();
        println!("{xi}  {}  {:.4}  {:.4}", graph.edge_count(), graph.mixing(), 1.0 - graph.mixing() - by_chance);
    }
    Ok(())
}
