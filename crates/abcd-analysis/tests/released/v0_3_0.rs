use abcd_analysis::{Clustering, Fit, FitOptions, Level, Network, Truth, Unclustered, plot};
use abcd_core::{Communities, Parameters, Preset, Purity};
use abcd_hyper::Hypergraph;
use abcd_io::{Family, Format, HypergraphRun, Layout, RunFolder, read_hypergraph, read_run};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

#[test]
fn a_graph_is_finished_weighed_and_nested() -> Outcome {
    let finished = Parameters::builder().preset(Preset::GirvanNewman).mu(0.25).connected(true).seed(1).build()?;
    assert!(finished.connected() && finished.exact_mixing() && finished.generate()?.mixing() == 0.25);

    let parameters = Parameters::builder().vertices(1_000).xi(0.4).macro_xi(0.1).weight_mu(0.2).seed(1).build()?;
    let graph = parameters.generate()?;
    assert!(graph.macro_mixing() < Some(graph.mixing()) && graph.macro_parents().len() == graph.sizes().len());
    assert!(plot(&graph, &())?.contains("<svg"));
    let here = tempfile::tempdir()?;
    let manifest = RunFolder::claim(here.path(), &parameters, Layout::default(), false)?.write(&graph, &())?;
    assert_eq!((manifest.family, manifest.weight_mixing), (Family::Graph, graph.weight_mixing()));
    let run = read_run(here.path())?;
    assert_eq!(run.weights.map(|weights| weights[0]), graph.weight(run.edges[0][0], run.edges[0][1]));

    let truth = Truth::of_graph(&graph).at_level(Level::Macro)?.unclustered(Unclustered::Class);
    let scores = truth.score(Clustering::from_labels(run.macro_communities.unwrap_or_default()), &())?;
    assert_eq!([scores.f1, scores.omega, scores.fstar], [Some(1.0); 3]);
    Ok(())
}

#[test]
fn a_network_with_a_cover_gets_a_twin() -> Outcome {
    let edges: Vec<_> = (0..80).flat_map(|u| [[u, (u + 1) % 80], [u, (u + 2) % 80]]).collect();
    let cover = Communities::from_lists((0..80).map(|vertex| [vertex / 20, (vertex + 2) % 80 / 20]));
    let mut options = FitOptions::default();
    options.seed = Some(1);
    let twin = Fit::new(Network::new(&edges, &cover)?, options, &())?.generate(&())?;
    assert_eq!(twin.graph().edge_count(), twin.network_figures().edges);
    assert!(twin.graph().to_communities().is_cover());
    Ok(())
}

#[test]
fn a_hypergraph_is_written_read_and_scored() -> Outcome {
    let builder = Parameters::builder().vertices(500).edge_sizes(vec![0.0, 0.5, 0.5]).purity(Purity::Strict);
    let parameters = builder.seed(1).build()?;
    let hypergraph = Hypergraph::generate(&parameters, &())?;
    let mut all = Vec::new();
    hypergraph.for_each_edge(|edge| all.extend_from_slice(edge));
    for &format in Format::OF_HYPERGRAPHS {
        let here = tempfile::tempdir()?;
        RunFolder::claim(here.path(), &parameters, Layout::new(format), false)?.write_hypergraph(&hypergraph, &())?;
        let HypergraphRun { manifest, members, communities, degrees, .. } = read_hypergraph(here.path())?;
        assert!(members == all && degrees == hypergraph.degrees(0..500) && manifest.mixing == hypergraph.mixing());
        assert_eq!(Truth::of_hypergraph(&hypergraph).score(Clustering::from_labels(communities), &())?.ami, Some(1.0));
    }
    Ok(())
}
