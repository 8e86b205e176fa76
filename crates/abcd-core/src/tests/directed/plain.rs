//! The manual's definition of a directed graph, written with no thought of speed. It shares no code with the wiring.

use abcd_base::random::Rng;

type Arc = (u32, u32);

/// The sorted arcs of a graph with these degrees and communities.
pub fn generate(outs: &[u32], ins: &[u32], membership: &[u32], xi: f64, rng: &mut Rng) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for community in 0..=*membership.iter().max().unwrap() {
        let members: Vec<u32> =
            (0..outs.len() as u32).filter(|&vertex| membership[vertex as usize] == community).collect();
        let most = (members.len() - 1) as f64;
        let inside = |&member: &u32| rng.round(((1.0 - xi) * f64::from(ins[member as usize])).min(most)) as usize;
        let in_stubs = stubs(&members, members.iter().map(inside));
        let given = in_proportion(
            &members.iter().map(|&member| outs[member as usize].into()).collect::<Vec<_>>(),
            in_stubs.len(),
            most,
            rng,
        );
        let mut own = matched(stubs(&members, given.into_iter()), in_stubs, rng);
        switch(&mut own, 0, 0, rng);
        own.retain(|(source, target)| source != target);
        own.sort_unstable();
        own.dedup();
        arcs.extend(own);
    }

    let all: Vec<u32> = (0..outs.len() as u32).collect();
    let left = |degrees: &[u32], end: fn(&Arc) -> u32| {
        stubs(
            &all,
            all.iter().map(|&vertex| {
                degrees[vertex as usize] as usize - arcs.iter().filter(|arc| end(arc) == vertex).count()
            }),
        )
    };
    let background = matched(left(outs, |arc| arc.0), left(ins, |arc| arc.1), rng);
    let first = arcs.len();
    arcs.extend(background);
    assert!(
        switch(&mut arcs, first, first, rng) || switch(&mut arcs, first, 0, rng),
        "the test's degrees need no trails"
    );
    arcs.sort_unstable();
    arcs
}

fn stubs(vertices: &[u32], counts: impl Iterator<Item = usize>) -> Vec<u32> {
    vertices.iter().zip(counts).flat_map(|(&vertex, count)| vec![vertex; count]).collect()
}

/// `total` stubs in proportion to the degrees, with none over `most`. The members must have so many.
fn in_proportion(degrees: &[f64], total: usize, most: f64, rng: &mut Rng) -> Vec<usize> {
    let shares = |scale: f64| degrees.iter().map(move |degree| (scale * degree).min(most));
    let mut bounds = [0.0, 1.0];
    for _ in 0..60 {
        let middle = (bounds[0] + bounds[1]) / 2.0;
        bounds[usize::from(shares(middle).sum::<f64>() >= total as f64)] = middle;
    }
    let mut sum = 0.001 + 0.998 * rng.unit();
    let round = |share: f64| {
        let before = sum as usize;
        sum += share;
        sum as usize - before
    };
    shares(bounds[1]).map(round).collect()
}

fn matched(mut sources: Vec<u32>, targets: Vec<u32>, rng: &mut Rng) -> Vec<Arc> {
    assert_eq!(sources.len(), targets.len());
    rng.shuffle(&mut sources);
    sources.into_iter().zip(targets).collect()
}

/// Switches the collisions from `first` on, with partners from `first_partner` on. Returns whether none is left.
fn switch(arcs: &mut [Arc], first: usize, first_partner: usize, rng: &mut Rng) -> bool {
    let collides =
        |arcs: &[Arc], at: usize| arcs[at].0 == arcs[at].1 || arcs.iter().filter(|&&arc| arc == arcs[at]).count() > 1;
    loop {
        let mut collisions: Vec<usize> = (first..arcs.len()).filter(|&at| collides(arcs, at)).collect();
        rng.shuffle(&mut collisions);
        let mut has_moved = false;
        for &at in &collisions {
            for _ in first_partner..arcs.len() {
                let partner = first_partner + rng.index(arcs.len() - first_partner);
                let new = [(arcs[at].0, arcs[partner].1), (arcs[partner].0, arcs[at].1)];
                if !collides(arcs, at) {
                    break;
                }
                if new.iter().all(|arc| arc.0 != arc.1 && !arcs.contains(arc)) {
                    [arcs[at], arcs[partner]] = new;
                    has_moved = true;
                }
            }
        }
        if !has_moved {
            return collisions.is_empty();
        }
    }
}
