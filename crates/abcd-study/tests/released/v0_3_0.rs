use abcd_io::Layout;
use abcd_study::{Band, DetectOptions, Detection, Detector, Error, Grid, PlotOptions, ScoreOptions, Study, Sweep};

#[test]
fn a_study_is_swept_detected_scored_and_drawn() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let here = tempfile::tempdir()?;
    let grid = Grid::default().values("vertices", [300])?.list("xi", "0.1:0.2:0.1")?.repeats(2).seed(1);
    let sweep = Sweep::plan(&grid, here.path(), Layout::default(), false)?;
    assert_eq!(sweep.forecast().points, 4);
    let swept = sweep.build(&())?;
    assert!(swept.runs.len() == 4 && swept.refused.is_empty() && swept.index.to_csv().starts_with("folder,"));
    assert!(
        matches!(Grid::default().list("xi", "0:1"), Err(Error::Refused(refusal)) if refusal.to_string().contains("xi"))
    );

    let mut options = ScoreOptions::default();
    options.found = vec!["communities.tsv".into()];
    let study = Study::score(here.path(), &options, &())?;
    assert!(study.rows().rows().len() == 4 && study.summary().rows()[0]["ami"] == 1.0);
    let mut drawing = PlotOptions::default();
    drawing.band = Band::Ci;
    assert!(study.plot(&drawing)?.0.contains("<svg"));

    if cfg!(unix) {
        let detectors = [Detector::command("alone", "seq {vertices}")?];
        Detection::plan(here.path(), &detectors, &DetectOptions::default())?.run(&())?;
        assert_eq!(Study::score(here.path(), &ScoreOptions::default(), &())?.rows().rows()[0]["status"], "ok");
    }
    Ok(())
}
