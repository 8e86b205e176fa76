//! Every parameter, declared once. The builder's setters, the flags, the keys of configs and manifests, a sweep's axes,
//! columns and plots, the identity of scratch files and Python's keywords all follow from this list.

/// Calls a macro with each parameter: `name: Type, "help" { fields of its Declaration }`.
///
/// The order is that of a manifest. In the help, other parameters stand in backticks.
#[doc(hidden)]
#[macro_export]
macro_rules! with_parameters {
    ($callback:ident) => {
        $callback! {
            vertices: u64, "Number of vertices, n" {
                short: Some('n'),
                default: "from `degrees`",
                symbol: "n",
                reference: "n",
                aliases: &["nodes", "numnodes", "nnodes", "numvertices", "vcount"],
            }

            gamma: f64, "Exponent of the degrees' power law" {
                section: Section::Degrees,
                default: "2.5",
                symbol: "γ",
                reference: "t1",
                aliases: &["tau1", "nodedegreeexp", "degreeexponent"],
            }
            min_degree: u64, "Smallest degree" {
                section: Section::Degrees,
                default: "5",
                symbol: "smallest degree",
                reference: "d_min",
                aliases: &["mink", "mindeg"],
                // A minimum that was derived from the mean cannot be given beside it.
                resolved: Some(|asked| asked.min_degree().filter(|_| asked.avg_degree().is_none()).value()),
            }
            avg_degree: f64, "Mean degree, in place of `min_degree`" {
                section: Section::Degrees,
                placeholder: "MEAN",
                symbol: "mean degree",
                aliases: &["k", "averagedegree", "meandegree", "avgdeg"],
                replaces: &["min_degree"],
            }
            max_degree: u64, "Largest degree" {
                section: Section::Degrees,
                default: "the square root of n",
                symbol: "largest degree",
                reference: "d_max",
                aliases: &["maxk", "maxdeg"],
            }
            degrees: PathBuf, "The degrees themselves, in place of their power law; only Chung-Lu takes fractions" {
                section: Section::Degrees,
                aliases: &["degreesequence", "degreefile"],
                replaces: &["gamma", "min_degree", "avg_degree", "max_degree"],
            }

            beta: f64, "Exponent of the community sizes' power law" {
                section: Section::Communities,
                default: "1.5",
                symbol: "β",
                reference: "t2",
                aliases: &["tau2", "communitysizeexp"],
            }
            min_size: u64, "Smallest community" {
                section: Section::Communities,
                default: "50",
                symbol: "smallest size",
                reference: "c_min",
                aliases: &["minc", "mincommunity", "mincommunitysize"],
            }
            max_size: u64, "Largest community" {
                section: Section::Communities,
                default: "n^0.75",
                symbol: "largest size",
                reference: "c_max",
                aliases: &["maxc", "maxcommunity", "maxcommunitysize"],
            }
            sizes: PathBuf, "The sizes themselves, in place of their power law; with `overlap`, those before growth" {
                section: Section::Communities,
                aliases: &["communitysizes", "communitysizesequence", "communitysizesfile"],
                replaces: &["beta", "min_size", "max_size"],
            }
            membership: PathBuf, "Each vertex's community or communities, in place of `sizes`; needs `degrees`" {
                section: Section::Communities,
                aliases: &["memberships", "partition", "labels"],
                replaces: &["sizes", "beta", "min_size", "max_size", "overlap"],
                is_omitted_if_unset: true,
            }

            xi: f64, "Share of each degree that goes to the background graph, from 0 to 1" {
                section: Section::Mixing,
                default: "0.2",
                symbol: "ξ",
                reference: "xi",
                aliases: &["ξ"],
            }
            mu: f64, "Share of edges between communities, in place of `xi`" {
                section: Section::Mixing,
                symbol: "μ",
                reference: "mu",
                aliases: &["μ", "mut", "mixing"],
                replaces: &["xi", "xi_file", "macro_xi"],
            }
            local: bool, "Meet `mu` in each community, and not only overall" {
                section: Section::Mixing,
                reference: "islocal",
                needs: "mu",
            }
            xi_file: PathBuf, "One xi for each of `sizes`" {
                section: Section::Mixing,
                setter: "community_xi",
                replaces: &["xi"],
            }

            model: Model, "Exact degrees, or degrees in expectation" {
                default: "configuration",
                reference: "isCL",
                aliases: &["chunglu"],
            }
            multigraph: bool, "Keep loops and repeated edges" {}
            outliers: u64, "Vertices that belong to no community" {
                section: Section::Communities,
                default: "0",
                reference: "nout",
                aliases: &["numoutliers"],
            }
            overlap: f64, "Let communities overlap: the mean number of communities of a vertex, from 1" {
                section: Section::Communities,
                placeholder: "ETA",
                symbol: "η",
                reference: "eta",
                aliases: &["on", "om"],
                conflicts: &["local", "xi_file", "multigraph"],
            }
            dimensions: u64, "Dimension of the space in which communities overlap" {
                section: Section::Communities,
                placeholder: "D",
                default: "2",
                reference: "d",
                aliases: &["dim"],
                needs: "overlap",
            }
            rho: f64, "Correlation of degree and number of communities" {
                section: Section::Communities,
                placeholder: "R",
                default: "0",
                symbol: "ρ",
                reference: "rho",
                needs: "overlap",
            }
            order: Order, "How vertices are numbered" {
                default: "input with `degrees`, else degree",
            }
            max_iter: u64, "Tries for each sampled sequence" {
                default: "100",
                symbol: "tries",
                aliases: &["maxiters", "dmaxiter", "cmaxiter"],
            }
            seed: u64, "64-bit seed" {
                placeholder: "SEED",
                default: "random, and recorded",
                reference: "seed",
                aliases: &["randomstate", "rng"],
            }

            connected: bool, "Connect each community by its own edges, and the whole graph" {
                conflicts: &["multigraph"],
                is_omitted_if_unset: true,
            }
            exact_mixing: bool, "Meet `mu` to within two edges; the values of `xi_file` are then each community's mixing" {
                section: Section::Mixing,
                symbol: "exact mixing",
                needs: "mu",
                conflicts: &["multigraph"],
                is_omitted_if_unset: true,
            }
            preset: Preset, "Defaults of a standard benchmark, which other parameters override" {
                is_omitted_if_unset: true,
            }

            macro_min_size: u64, "Smallest macro community; any of these four nests the communities in macro communities" {
                section: Section::Levels,
                default: "half of `macro_max_size`",
                symbol: "smallest macro size",
                conflicts: ONE_LEVEL_ONLY,
                is_omitted_if_unset: true,
            }
            macro_max_size: u64, "Largest macro community" {
                section: Section::Levels,
                default: "n/4",
                symbol: "largest macro size",
                conflicts: ONE_LEVEL_ONLY,
                is_omitted_if_unset: true,
            }
            macro_xi: f64, "The part of `xi` that goes to the background graph; the rest stays in the macro community" {
                section: Section::Levels,
                default: "half of `xi`",
                symbol: "macro ξ",
                needs: "xi",
                conflicts: ONE_LEVEL_ONLY,
                is_omitted_if_unset: true,
            }
            macro_mu: f64, "Share of edges between macro communities, beside `mu`" {
                section: Section::Levels,
                default: "half of `mu`",
                symbol: "macro μ",
                aliases: &["mu1"],
                replaces: &["macro_xi"],
                needs: "mu",
                conflicts: ONE_LEVEL_ONLY,
                is_omitted_if_unset: true,
            }

            weight_mu: f64, "Give the edges weights: the share of all weight that is between communities" {
                section: Section::Weights,
                placeholder: "M",
                symbol: "μ of weight",
                aliases: &["muw", "weighted", "weights"],
                conflicts: &["multigraph"],
                is_omitted_if_unset: true,
            }
            strength_exponent: f64, "A vertex of degree k has edges that weigh k^B in all" {
                section: Section::Weights,
                placeholder: "B",
                default: "1.5",
                symbol: "strength exponent",
                needs: "weight_mu",
                is_omitted_if_unset: true,
            }

            edge_sizes: Reals, "Make a hypergraph: the shares of the stubs in edges of 1, 2, 3 and more vertices" {
                section: Section::Hypergraph,
                placeholder: "Q1,Q2,...",
                symbol: "edge sizes",
                aliases: &["q", "hypergraph", "hyperedgesizes"],
                conflicts: GRAPHS_ONLY,
                is_omitted_if_unset: true,
            }
            purity: Purity, "How many of an edge's vertices share its community; a file is taken as `purity_file`" {
                section: Section::Hypergraph,
                default: "linear",
                aliases: &["w", "wcd", "wdc"],
                needs: "edge_sizes",
                or_file: "purity_file",
                is_omitted_if_unset: true,
            }
            purity_file: PathBuf, "A line for each edge size from 3, with a weight for each majority from the least" {
                section: Section::Hypergraph,
                setter: "purity_weights",
                replaces: &["purity"],
                needs: "edge_sizes",
                is_omitted_if_unset: true,
            }
        }
    };
}
