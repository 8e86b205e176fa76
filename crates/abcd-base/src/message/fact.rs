//! What a message says, as data.

/// What a message says, with its figures, for programs that act on it.
///
/// A variant's fields never change. A later version may add variants, and give a message one that says more.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fact {
    /// The share of edges between communities is far from what the parameters predict.
    MissedMixing {
        /// The mixing that was asked for, predicted or fitted.
        expected: f64,
        /// The graph's mixing.
        reached: f64,
    },
    /// The graph, or some of its communities, lacks the exact mixing that was asked for.
    MissedExactMixing {
        /// The overall mixing that was asked for, or the one reached if none was.
        expected: f64,
        /// The graph's mixing.
        reached: f64,
        /// The communities that miss their own mixing by over two edge ends.
        communities: u64,
    },
    /// The share of edges between macro communities is far from what the parameters predict.
    MissedMacroMixing {
        /// The predicted macro mixing.
        expected: f64,
        /// The graph's macro mixing.
        reached: f64,
    },
    /// Repairing a hypergraph's repeated vertices and edges raised its mixing.
    RepairRaisedMixing {
        /// The mixing before the repair.
        before: f64,
        /// The hypergraph's mixing.
        reached: f64,
    },
    /// The clustering coefficient that was asked for is out of reach.
    MissedClusteringCoefficient {
        /// The coefficient that was asked for.
        expected: f64,
        /// The graph's coefficient, which is the nearest that was found.
        reached: f64,
    },
    /// The given inside degrees of some communities had an odd sum, so the largest of each was lowered by one.
    LoweredInsideDegrees {
        /// The number of such communities.
        communities: u64,
    },
    /// No simple graph has the inside degrees that were given for some community.
    MissedInsideDegrees {
        /// The edge ends that left their communities instead.
        stubs: u64,
    },
    /// Some communities have more background stubs than their partners can take.
    UnusedStubs {
        /// The number of such communities.
        communities: u64,
        /// The edges that lie elsewhere than the affinity or the inside degrees ask.
        edges: u64,
    },
    /// A simple graph has no room for many edges where the affinity or the inside degrees put them.
    StrayEdges {
        /// The edges that lie elsewhere.
        edges: u64,
    },
    /// The weight between communities is not the share that was asked for.
    MissedWeightMixing {
        /// The share that was asked for.
        expected: f64,
        /// The graph's share.
        reached: f64,
    },
    /// No weights give some vertices their strength.
    MissedStrengths {
        /// The number of such vertices.
        vertices: u64,
    },
    /// The correlation between a vertex's degree and its number of communities is out of reach.
    MissedRho {
        /// The correlation that was asked for.
        expected: f64,
        /// The nearest correlation that was found.
        reached: f64,
    },
    /// A hypergraph's edges do not have the sizes that were asked for.
    MissedEdgeSizes {
        /// The share of the stubs that are in edges of other sizes.
        share: f64,
    },
    /// A hypergraph has fewer edges of one vertex than were asked for.
    TooFewSingletons {
        /// The number that was asked for.
        expected: u64,
        /// The number that it has.
        reached: u64,
    },
    /// Some vertices have too high a degree for every community that had room.
    Misfits {
        /// The number of such vertices.
        vertices: u64,
    },
    /// Communities, or the whole graph, are left in pieces though they were to be connected.
    Disconnected {
        /// The communities that are not connected.
        communities: u64,
        /// The graph's connected components.
        components: u64,
    },
    /// An upper bound could not be kept, and was lowered.
    LoweredBound {
        /// The builder's method that sets the bound.
        parameter: &'static str,
        /// The bound as it was.
        from: u64,
        /// The bound that was used.
        to: u64,
    },
    /// The given degrees had an odd sum, so one of the largest was lowered by one.
    LoweredDegree {
        /// That degree as it was given.
        from: u64,
    },
    /// A default bound leaves the degrees too narrow a range for a power law.
    NarrowDegrees {
        /// The least degree.
        min: u32,
        /// The largest degree.
        max: u32,
    },
    /// A default bound leaves the community sizes too narrow a range for a power law.
    NarrowSizes {
        /// The least size.
        min: u32,
        /// The largest size.
        max: u32,
    },
    /// Too few vertices have as low a degree as an outlier should, so the lightest were taken.
    HeavyOutliers {
        /// The largest degree that an outlier should have.
        limit: f64,
    },
    /// The outliers hold most of the background graph, and so form a community.
    OutliersFormCommunity {
        /// Their share of the background graph's stubs.
        share: f64,
    },
    /// Some moves or events of a changing graph were skipped, since they would have broken a bound.
    SkippedChanges {
        /// The builder's method that asks for them.
        parameter: &'static str,
        /// The number that was asked for, over all steps.
        expected: u64,
        /// The number that took place.
        reached: u64,
    },
    /// An input, such as a file or a number, could be understood in several ways, and one was chosen.
    Guess,
    /// Anything else. A later version may give such a message a fact of its own.
    Other,
}
