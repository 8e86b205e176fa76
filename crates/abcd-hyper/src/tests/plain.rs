//! The paper's steps, one vertex and one edge at a time.

use std::collections::{BTreeSet, VecDeque};

use abcd_base::random::Rng;
use abcd_core::Parameters;
use abcd_core::internal::model::subsets;
use abcd_core::internal::{ParametersInternals as _, majorities};

/// The paper's q, by size.
fn shares(parameters: &Parameters) -> Vec<f64> {
    let asked = parameters.edge_sizes().unwrap();
    [0.0].iter().chain(asked).map(|share| share / asked.iter().sum::<f64>()).collect()
}

/// The paper's w(c, d).
fn weight(parameters: &Parameters, c: usize, d: usize) -> f64 {
    let weights = parameters.hyperedges().unwrap().purity.weights(d);
    weights[c - d / 2 - 1] / weights.iter().sum::<f64>()
}

pub fn admits(parameters: &Parameters, size: u32, [y, z]: [u32; 2]) -> bool {
    let n = parameters.vertices();
    let p = f64::from(size) / f64::from(n);
    let q = shares(parameters);
    let is_within = |c: usize, d: usize| {
        let by_chance = |f: usize| subsets((d - f) as u64, c - f) * p.powi((c - f) as i32);
        let inside: f64 = (d / 2 + 1..=c).map(|f| weight(parameters, f, d) * by_chance(f)).sum();
        let expected = q[d] * (1.0 - p).powi((d - c) as i32) * (f64::from(y) * inside + f64::from(z) * by_chance(1));
        expected <= subsets(u64::from(size) - 1, c - 1) * subsets((n - size).into(), d - c) * (1.0 + 1e-9)
    };
    (2..q.len()).all(|d| majorities(d).all(|c| is_within(c, d)))
}

fn draw(weights: &[f64], rng: &mut Rng) -> usize {
    let mut left = rng.unit() * weights.iter().sum::<f64>();
    let is_hit = |&weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(is_hit).unwrap()
}

fn reals(counts: &[u32]) -> Vec<f64> {
    counts.iter().copied().map(f64::from).collect()
}

/// Each size with its number of edges, and the stubs that are left.
fn counts_by_size(q: &[f64], mut stubs: usize) -> (Vec<(usize, usize)>, usize) {
    let mut counts = Vec::new();
    for d in (2..q.len()).rev().filter(|&d| q[d] > 0.0) {
        let edges = (stubs as f64 * q[d] / q[2..=d].iter().sum::<f64>() / d as f64 + 1e-9) as usize;
        counts.push((d, edges));
        stubs -= d * edges;
    }
    (counts, stubs)
}

/// The edges, and each vertex's community.
pub fn generate(parameters: &Parameters, degrees: &[u32], sizes: &[u32], rng: &mut Rng) -> (Vec<Vec<u32>>, Vec<u32>) {
    let q = shares(parameters);
    let is_simple = !parameters.multigraph();
    let mut x = degrees.to_vec();
    let mut edges = Vec::new();
    let mut weights = reals(&x);
    for _ in 0..rng.round(q[1] * weights.iter().sum::<f64>()) {
        let vertex = draw(&weights, rng);
        edges.push(vec![vertex as u32]);
        x[vertex] -= 1;
        if is_simple || x[vertex] == 0 {
            weights[vertex] = 0.0;
        }
    }
    let mut z: Vec<u32> = x.iter().map(|&x| rng.round(parameters.xi().unwrap() * f64::from(x)) as u32).collect();
    let y: Vec<u32> = x.iter().zip(&z).map(|(x, z)| x - z).collect();
    let communities = assign(parameters, sizes, &y, &z, rng);

    let mut pool = Vec::new();
    let mut unfilled = Vec::new();
    for community in 0..sizes.len() as u32 {
        let members: Vec<usize> = (0..x.len()).filter(|&vertex| communities[vertex] == community).collect();
        let mut own: Vec<u32> = members.iter().map(|&vertex| y[vertex]).collect();
        let (counts, left) = counts_by_size(&q, own.iter().sum::<u32>() as usize);
        for _ in 0..left {
            let member = draw(&reals(&own), rng);
            own[member] -= 1;
            z[members[member]] += 1;
        }
        let types = types(parameters, &counts, rng);
        let given = majority_stubs(&own, types.iter().map(|&(c, _)| c as u32).sum(), rng);
        let mut stubs = Vec::new();
        for ((&vertex, own), given) in members.iter().zip(own).zip(given) {
            stubs.extend(vec![vertex as u32; given as usize]);
            pool.extend(vec![vertex as u32; (own - given) as usize]);
        }
        rng.shuffle(&mut stubs);
        unfilled.extend(types.into_iter().map(|(c, d)| (stubs.split_off(stubs.len() - c), d)));
    }
    rng.shuffle(&mut pool);
    for (mut edge, d) in unfilled {
        edge.extend(pool.split_off(pool.len() - (d - edge.len())));
        edges.push(edge);
    }

    let mut stubs: Vec<u32> = z.iter().zip(0..).flat_map(|(&z, vertex)| vec![vertex; z as usize]).collect();
    rng.shuffle(&mut stubs);
    for (d, count) in counts_by_size(&q, stubs.len()).0 {
        edges.extend((0..count).map(|_| stubs.split_off(stubs.len() - d)));
    }
    let is_new =
        |&vertex: &u32| !edges.contains(&vec![vertex]) && stubs.iter().filter(|&&own| own == vertex).count() == 1;
    if q[1] > 0.0 && (!is_simple || stubs.iter().all(is_new)) {
        edges.extend(stubs.into_iter().map(|vertex| vec![vertex]));
    } else if !stubs.is_empty() {
        let smallest = (2..q.len()).find(|&d| q[d] > 0.0).unwrap();
        stubs.resize_with(smallest, || draw(&reals(&x), rng) as u32);
        edges.push(stubs);
    }
    for edge in &mut edges {
        edge.sort_unstable();
    }
    (if is_simple { repair(edges, rng) } else { edges }, communities)
}

fn assign(parameters: &Parameters, sizes: &[u32], y: &[u32], z: &[u32], rng: &mut Rng) -> Vec<u32> {
    let mut order: Vec<usize> = (0..y.len()).collect();
    rng.shuffle(&mut order);
    order.sort_by_key(|&vertex| std::cmp::Reverse(y[vertex] + z[vertex]));
    let mut free = reals(sizes);
    let mut communities = vec![0; y.len()];
    for vertex in order {
        let open =
            |(&size, &free): (&u32, &f64)| if admits(parameters, size, [y[vertex], z[vertex]]) { free } else { 0.0 };
        let open: Vec<f64> = sizes.iter().zip(&free).map(open).collect();
        let largest_with_room = free.iter().position(|&free| free > 0.0).unwrap();
        let community = if open.iter().any(|&free| free > 0.0) { draw(&open, rng) } else { largest_with_room };
        free[community] -= 1.0;
        communities[vertex] = community as u32;
    }
    communities
}

/// The (c, d) of each edge.
fn types(parameters: &Parameters, counts: &[(usize, usize)], rng: &mut Rng) -> Vec<(usize, usize)> {
    let mut types = Vec::new();
    for &(d, mut untyped) in counts {
        for c in majorities(d).rev() {
            let sum: f64 = (d / 2 + 1..=c).map(|f| weight(parameters, f, d)).sum();
            let share = if sum > 0.0 { weight(parameters, c, d) / sum } else { 0.0 };
            let count = rng.round(untyped as f64 * share) as usize;
            types.extend(vec![(c, d); count]);
            untyped -= count;
        }
    }
    types
}

fn majority_stubs(stubs: &[u32], needed: u32, rng: &mut Rng) -> Vec<u32> {
    let volume = stubs.iter().sum::<u32>().max(1);
    let mut given: Vec<u32> = stubs.iter().map(|y| y * needed / volume).collect();
    let mut fractions: Vec<f64> = stubs.iter().map(|y| f64::from(y * needed % volume)).collect();
    while given.iter().sum::<u32>() < needed {
        let member = draw(&fractions, rng);
        given[member] += 1;
        fractions[member] = 0.0;
    }
    given
}

fn repair(edges: Vec<Vec<u32>>, rng: &mut Rng) -> Vec<Vec<u32>> {
    let badness = |edge: &Vec<u32>, known: &BTreeSet<Vec<u32>>| {
        edge.len() - edge.iter().collect::<BTreeSet<_>>().len() + usize::from(known.contains(edge))
    };
    let mut good = Vec::new();
    let mut known = BTreeSet::new();
    let mut bad = VecDeque::new();
    let sort_out = |edge: Vec<u32>, good: &mut Vec<_>, known: &mut BTreeSet<_>, bad: &mut VecDeque<_>| {
        if badness(&edge, known) > 0 {
            return bad.push_back(edge);
        }
        known.insert(edge.clone());
        good.push(edge);
    };
    for edge in edges {
        sort_out(edge, &mut good, &mut known, &mut bad);
    }
    rng.shuffle(bad.make_contiguous());
    while let Some(edge) = bad.pop_back() {
        let before = badness(&edge, &known);
        if before == 0 {
            sort_out(edge, &mut good, &mut known, &mut bad);
            continue;
        }
        let partner = good.swap_remove(rng.index(good.len()));
        known.remove(&partner);
        let mut first = [&edge[..], &partner].concat();
        rng.shuffle(&mut first);
        let mut second = first.split_off(edge.len());
        first.sort_unstable();
        second.sort_unstable();
        let mut kept = vec![first, second];
        if kept.iter().map(|edge| badness(edge, &known)).sum::<usize>() >= before {
            kept = vec![partner];
            bad.push_front(edge);
        }
        for edge in kept {
            sort_out(edge, &mut good, &mut known, &mut bad);
        }
    }
    good
}
