use abcd_analysis::{CheckOptions, Fit, FitOptions, Network, check_with};
use abcd_core::{Amount, Digraph, Fact, OutDegrees, Parameters};
use abcd_io::{Format, Generated, Layout, RunFolder, RunSteps};
use abcd_study::{
    DetectOptions, Detection, Detector, DetectorParameter, Markup, Metric, ScoreOptions, Study, SummaryOptions, Sweep,
    check_sweep,
};
use abcd_time::{EventKind, Timeline};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

#[test]
fn a_graph_has_triangles_rows_and_typed_warnings() -> Outcome {
    let parameters = Parameters::builder().vertices(1_000).clustering_coefficient(0.95).seed(1).build()?;
    let graph = parameters.generate()?;
    assert!(graph.messages().iter().any(|message| matches!(message.fact(), Fact::MissedClusteringCoefficient { .. })));
    let rows = graph.to_csr()?;
    assert_eq!((rows.offsets.len(), rows.neighbours.len() as u64), (1_001, 2 * graph.edge_count()));

    let here = tempfile::tempdir()?;
    RunFolder::claim(here.path(), &parameters, Layout::new(Format::None), false)?.write(&graph, &())?;
    let mut options = CheckOptions::default();
    options.clustering_coefficient = true;
    assert!(check_with(here.path(), &options, &())?.ok);

    let shared = Parameters::builder().vertices(1_000).shared_vertices(Amount::Percent(10.0)).seed(1).build()?;
    assert!(shared.generate()?.to_communities().is_cover());
    Ok(())
}

#[test]
fn a_digraph_is_written_as_any_family_is() -> Outcome {
    let parameters =
        Parameters::builder().vertices(500).directed(true).out_degrees(OutDegrees::Same).seed(1).build()?;
    let digraph = Digraph::generate(&parameters, &())?;
    assert_eq!(digraph.in_degrees(0..500), digraph.out_degrees(0..500));

    let here = tempfile::tempdir()?;
    let generated = Generated::new(&parameters, &())?;
    let folder = RunFolder::claim(here.path(), &parameters, Layout::new(Format::Sg), false)?;
    let manifest = folder.write_any(generated.view(), &())?;
    assert!(manifest.is_directed() && manifest.edges == digraph.arc_count());
    Ok(())
}

#[test]
fn steps_are_taken_and_read() -> Outcome {
    let parameters = Parameters::builder().vertices(1_000).steps(2).moves(0.05).splits(1.0).seed(1).build()?;
    let graph = parameters.generate()?;
    let taken: Vec<_> = Timeline::new(&graph, &())?.collect();
    assert!(taken.len() == 2 && taken[0].events[0].kind == EventKind::Split);

    let here = tempfile::tempdir()?;
    RunFolder::claim(here.path(), &parameters, Layout::default(), false)?.write(&graph, &())?;
    let read = RunSteps::open(here.path(), &())?.collect::<Result<Vec<_>, _>>()?;
    assert!(read[1].added == taken[1].added && read[1].moved == taken[1].moved);
    assert_eq!(abcd_time::snapshot(graph, 2, &())?.fingerprint(), taken[1].fingerprint);
    Ok(())
}

#[test]
fn faithful_twins_are_swept_checked_and_studied() -> Outcome {
    let original = Parameters::builder().vertices(300).seed(1).build()?.generate()?;
    let edges: Vec<_> = original.edges().map(|(u, v)| [u, v]).collect();
    let mut fitting = FitOptions::default();
    fitting.faithful = true;
    let model = Fit::new(Network::new(&edges, &original.to_communities())?, fitting, &())?.solve(&())?;
    let here = tempfile::tempdir()?;
    Sweep::plan_twins(&model, 2, Some(1), here.path(), Layout::default(), false)?.build(&())?;
    let report = check_sweep(here.path(), &())?;
    assert!(report.ok && report.runs.len() == 2);

    if cfg!(unix) {
        let mut options = DetectOptions::default();
        options.parameters = vec![DetectorParameter::list("depth", "1,2")?];
        options.metrics = vec![Metric::new("rounds", r"rounds (\d+)")?];
        options.trials = Some(2);
        let detectors = [Detector::command("alone", "sh -c 'echo rounds {depth} >&2; seq {vertices}'")?];
        Detection::plan(here.path(), &detectors, &options)?.run(&())?;
        let study = Study::score(here.path(), &ScoreOptions::default(), &())?;
        assert_eq!(study.rows().rows().len(), 8);
        assert!(study.table(Markup::Markdown, &SummaryOptions::default())?.0.contains("alone"));
    }
    Ok(())
}
