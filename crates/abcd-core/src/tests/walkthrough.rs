//! The graph of a dozen vertices that the manual's page on architecture follows through the stages.

use abcd_base::edge::Edge;
use abcd_engine::Runner;

use super::given;
use crate::assign::assign;
use crate::plan::Plan;
use crate::wiring::{Layers, Rows, WiringInputs, background, clusters, gather, giants};

fn show(rows: Rows) -> String {
    let mut edges = Vec::new();
    rows.append_to(&mut edges);
    list(&edges)
}

fn list(edges: &[Edge]) -> String {
    edges.iter().map(|edge| format!("{}-{}", edge.low(), edge.high())).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_manual_shows_each_stage_s_true_result() {
    let parameters = given(&[(5, 2), (4, 2), (3, 4), (2, 4)], &[(7, 1), (5, 1)]).xi(0.3).seed(1).build().unwrap();
    let runner = &Runner::new(&());
    let plan = &Plan::new(&parameters, runner).unwrap();
    let assignment = assign(plan, runner).unwrap();
    let setting = WiringInputs {
        plan,
        runner,
        shares: assignment.shares.get(),
        weights: &assignment.weights,
        cover: None,
        geometry: None,
    };
    let small = clusters::wire(setting, &assignment.members).unwrap();
    let mut shown = vec![
        format!("{:?}", assignment.members[0].get().communities),
        show(small[0].get().rows()),
        format!("{:?}", small[0].get().background().bytes),
    ];
    let inside = giants::wire(setting, &assignment.members, small, &[]).unwrap();
    let roster = gather::gather(setting, &assignment.members, &inside, &[], &[], None).unwrap();
    let rosters = background::Rosters { lower: &roster, upper: &roster };
    let wired = background::pair(setting, &inside, None, rosters).unwrap();
    let layers = Layers::stacked(inside, None, wired.paired);
    let patch = background::repair(setting, &layers, rosters, None).unwrap().unwrap();
    shown.push(show(layers.range_rows(plan, 0)));
    shown.extend([list(layers.ranges()[0].get().collisions), show(patch.get().added()), show(patch.get().removed())]);
    assert_eq!(shown[0], "[0, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0]");
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/architecture.md")).unwrap();
    for result in &shown[1..] {
        assert!(manual.contains(&format!("`{result}`")), "the manual lacks {result}");
    }
}
