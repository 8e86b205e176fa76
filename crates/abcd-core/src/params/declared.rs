//! Every parameter, declared once. The builder's setters, the flags, the keys of configs and manifests, a sweep's axes,
//! columns and plots, the identity of scratch files and Python's keywords all follow from this list.

/// Calls a macro with each parameter: `name: Type, "help" { fields of its Declaration }`.
///
/// The order is that of a manifest. In the help, other parameters stand in backticks. A number that is valid anywhere
/// between two bounds is declared as `name: Type in [least, greatest]`, and needs no other code.
#[doc(hidden)]
#[macro_export]
macro_rules! with_parameters {
    ($callback:ident) => {
        $callback! {
            vertices: u64, "Number of vertices, n" {
                short: Some('n'),
                default: Fallback::Derived("from `degrees`"),
                symbol: "n",
                reference: "n",
                aliases: &["nodes", "numnodes", "nnodes", "numvertices", "vcount"],
                families: Family::ALL,
            }

            gamma: f64, "Exponent of the degrees' power law" {
                section: Section::Degrees,
                default: Fallback::Fixed("2.5"),
                symbol: "γ",
                reference: "t1",
                aliases: &["tau1", "nodedegreeexp", "degreeexponent"],
                families: Family::ALL,
            }
            min_degree: u64, "Smallest degree" {
                section: Section::Degrees,
                default: Fallback::Fixed("5"),
                symbol: "smallest degree",
                reference: "d_min",
                aliases: &["mink", "mindeg"],
                // A minimum that was derived from the mean cannot be given beside it.
                resolved: Some(|asked| asked.min_degree().filter(|_| asked.avg_degree().is_none()).value()),
                families: Family::ALL,
            }
            avg_degree: f64, "Mean degree, in place of `min_degree`" {
                section: Section::Degrees,
                placeholder: "MEAN",
                symbol: "mean degree",
                aliases: &["k", "averagedegree", "meandegree", "avgdeg"],
                replaces: &["min_degree"],
                families: Family::ALL,
            }
            max_degree: u64, "Largest degree" {
                section: Section::Degrees,
                default: Fallback::Derived("the square root of n"),
                symbol: "largest degree",
                reference: "d_max",
                aliases: &["maxk", "maxdeg"],
                families: Family::ALL,
            }
            degrees: PathBuf, "The degrees themselves, in place of their power law; only Chung-Lu takes fractions" {
                section: Section::Degrees,
                aliases: &["degreesequence", "degreefile"],
                replaces: &["gamma", "min_degree", "avg_degree", "max_degree"],
                families: Family::ALL,
                implies: &["vertices"],
            }

            beta: f64, "Exponent of the community sizes' power law" {
                section: Section::Communities,
                default: Fallback::Fixed("1.5"),
                symbol: "β",
                reference: "t2",
                aliases: &["tau2", "communitysizeexp"],
                families: Family::ALL,
            }
            min_size: u64, "Smallest community" {
                section: Section::Communities,
                default: Fallback::Fixed("50"),
                symbol: "smallest size",
                reference: "c_min",
                aliases: &["minc", "mincommunity", "mincommunitysize"],
                families: Family::ALL,
            }
            max_size: u64, "Largest community" {
                section: Section::Communities,
                default: Fallback::Derived("n^0.75"),
                symbol: "largest size",
                reference: "c_max",
                aliases: &["maxc", "maxcommunity", "maxcommunitysize"],
                families: Family::ALL,
            }
            sizes: PathBuf, "The sizes themselves, in place of their power law; with `overlap`, those before growth" {
                section: Section::Communities,
                aliases: &["communitysizes", "communitysizesequence", "communitysizesfile"],
                replaces: &["beta", "min_size", "max_size"],
                families: Family::ALL,
            }
            membership: PathBuf, "Each vertex's community or communities, in place of `sizes`; needs `degrees`" {
                section: Section::Communities,
                aliases: &["memberships", "partition", "labels"],
                replaces: &["sizes", "beta", "min_size", "max_size", "overlap", "shared_vertices"],
                rules: &[
                    Rule::needs(&["degrees"]).because("one for each of its vertices"),
                    Rule::excludes(&[
                        Given("local"),
                        Given("xi_file"),
                        Given("multigraph"),
                        Given("model"),
                        Given("directed"),
                        Chosen("order", "community"),
                    ])
                    .when(Cover)
                    .because("that puts a vertex in several communities"),
                    Rule::excludes(&[Given("mu")])
                        .when(Cover)
                        .unless(&["exact_mixing"])
                        .because("that puts a vertex in several communities"),
                ],
                is_omitted_if_unset: true,
                families: Family::OF_PAIRS,
            }

            xi: f64, "Share of each degree that goes to the background graph, from 0 to 1" {
                section: Section::Mixing,
                default: Fallback::Fixed("0.2"),
                symbol: "ξ",
                reference: "xi",
                aliases: &["ξ"],
                families: Family::ALL,
            }
            mu: f64, "Share of edges between communities, in place of `xi`" {
                section: Section::Mixing,
                symbol: "μ",
                reference: "mu",
                aliases: &["μ", "mut", "mixing"],
                replaces: &["xi", "xi_file"],
                rules: &[Rule::excludes(&[Given("outliers")])
                    .unless(&["exact_mixing"])
                    .because("the model defines outliers only with `xi`")],
                families: Family::OF_PAIRS,
            }
            local: bool, "Meet `mu` in each community, and not only overall" {
                section: Section::Mixing,
                reference: "islocal",
                rules: &[Rule::needs(&["mu"]).because("it sets each community's ξ so that all have that mixing")],
                families: Family::OF_PAIRS,
            }
            xi_file: PathBuf, "One xi for each of `sizes`" {
                section: Section::Mixing,
                setter: "community_xi",
                replaces: &["xi"],
                rules: &[Rule::needs(&["sizes", "membership"]).because("it has one value for each community")],
                families: Family::OF_PAIRS,
            }
            inside_degrees: PathBuf, "How many of each vertex's edges stay in its community, in place of `xi`; needs `membership`" {
                section: Section::Mixing,
                aliases: &["internaldegrees", "intradegrees", "insidedegree"],
                replaces: &["xi", "mu", "xi_file"],
                rules: &[
                    Rule::needs(&["membership"]).because("it has one value for each of its vertices"),
                    Rule::excludes(&[Given("multigraph"), Given("model")])
                        .because("they are met only in a simple graph with exact degrees"),
                    Rule::excludes(&[Cover]).because("a vertex in several communities has no one inside degree"),
                ],
                is_omitted_if_unset: true,
            }
            affinity: PathBuf, "Rows of two communities and a weight: the background joins only those pairs, in proportion" {
                section: Section::Mixing,
                aliases: &["affinities", "blockmatrix", "prefmatrix", "omega"],
                rules: &[
                    Rule::needs(&["sizes", "membership"]).because("it names their communities"),
                    Rule::excludes(&[Given("multigraph"), Given("model")])
                        .because("it is met only in a simple graph with exact degrees"),
                    Rule::excludes(&[Given("overlap"), Given("shared_vertices"), Cover])
                        .because("the edges of a vertex in several communities belong to no one pair"),
                    Rule::excludes(&[Given("exact_mixing")]).because("its switchings would join other pairs"),
                ],
                is_omitted_if_unset: true,
            }

            model: Model, "Exact degrees, or degrees in expectation" {
                default: Fallback::Neutral("configuration"),
                reference: "isCL",
                aliases: &["chunglu"],
            }
            multigraph: bool, "Keep loops and repeated edges" {
                families: &[Family::Graph, Family::Hypergraph],
            }
            outliers: u64, "Vertices that belong to no community" {
                section: Section::Communities,
                default: Fallback::Neutral("0"),
                reference: "nout",
                aliases: &["numoutliers"],
                families: Family::OF_PAIRS,
            }
            overlap: f64, "Let communities overlap: the mean number of communities of a vertex, from 1" {
                section: Section::Communities,
                placeholder: "ETA",
                symbol: "η",
                reference: "eta",
                rules: &[
                    Rule::excludes(&[Given("local"), Given("xi_file"), Given("multigraph"), Given("model")]),
                    Rule::excludes(&[Chosen("order", "community")]).because("a vertex can be in several"),
                    Rule::excludes(&[Given("mu")])
                        .unless(&["exact_mixing"])
                        .because("the model defines overlap only with `xi`"),
                ],
            }
            dimensions: u64, "Dimension of the space in which communities overlap" {
                section: Section::Communities,
                placeholder: "D",
                default: Fallback::Fixed("2"),
                reference: "d",
                aliases: &["dim"],
                rules: &[Rule::needs(&["overlap"])],
            }
            rho: f64, "Correlation of degree and number of communities" {
                section: Section::Communities,
                placeholder: "R",
                default: Fallback::Fixed("0"),
                symbol: "ρ",
                reference: "rho",
                rules: &[Rule::needs(&["overlap"])],
            }
            shared_vertices: Amount, "Put so many random vertices in several communities, as LFR does: a count, or a share such as 10%" {
                section: Section::Communities,
                symbol: "shared vertices",
                aliases: &["on", "overlappingnodes"],
                replaces: &["overlap"],
                rules: &[
                    Rule::excludes(&[Given("local"), Given("xi_file")])
                        .because("the edges of a vertex in several communities belong to no one of them"),
                    Rule::excludes(&[Given("multigraph"), Given("model")])
                        .because("communities overlap only in a simple graph with exact degrees"),
                    Rule::excludes(&[Chosen("order", "community")]).because("a vertex can be in several"),
                ],
                is_omitted_if_unset: true,
            }
            shared_by: u64, "Number of communities of each of `shared_vertices`" {
                section: Section::Communities,
                placeholder: "M",
                default: Fallback::Fixed("2"),
                symbol: "communities of a shared vertex",
                aliases: &["om", "overlapmembership"],
                rules: &[Rule::needs(&["shared_vertices"])],
                is_omitted_if_unset: true,
            }
            order: Order, "How vertices are numbered" {
                default: Fallback::Derived("input with `degrees`, else degree"),
                families: Family::ALL,
                rules: &[Rule::needs(&["degrees"]).when(Chosen("order", "input"))],
            }
            max_iter: u64, "Tries for each sampled sequence" {
                default: Fallback::Fixed("100"),
                symbol: "tries",
                aliases: &["maxiters", "dmaxiter", "cmaxiter"],
                families: Family::ALL,
            }
            seed: u64, "64-bit seed" {
                placeholder: "SEED",
                default: Fallback::Derived("random, and recorded"),
                reference: "seed",
                aliases: &["randomstate", "rng"],
                families: Family::ALL,
            }

            connected: bool, "Connect each community by its own edges, and the whole graph" {
                rules: &[Rule::excludes(&[Given("multigraph")])],
                is_omitted_if_unset: true,
            }
            exact_mixing: bool, "Meet `mu` to within two edges; the values of `xi_file` are then each community's mixing" {
                section: Section::Mixing,
                symbol: "exact mixing",
                rules: &[
                    Rule::needs(&["mu", "xi_file"]).because("the share of edges between communities that it is to meet"),
                    Rule::excludes(&[Given("multigraph")]),
                ],
                is_omitted_if_unset: true,
                families: Family::OF_PAIRS,
            }
            clustering_coefficient: f64 in [0.0, 1.0], "Raise the mean local clustering coefficient to this, by putting each community on a ring" {
                section: Section::Communities,
                placeholder: "C",
                symbol: "clustering coefficient",
                aliases: &["clustering", "transitivity", "triangles"],
                rules: &[Rule::excludes(&[Given("multigraph"), Given("model")])
                    .because("triangles are made only in a simple graph with exact degrees")],
                is_omitted_if_unset: true,
            }
            preset: Preset, "Defaults of a standard benchmark, which other parameters override" {
                is_omitted_if_unset: true,
                families: Family::OF_PAIRS,
            }

            macro_min_size: u64, "Smallest macro community; any of these four nests the communities in macro communities" {
                section: Section::Levels,
                default: Fallback::Derived("half of `macro_max_size`"),
                symbol: "smallest macro size",
                rules: &[ONE_LEVEL_ONLY, NO_OUTLIERS_BESIDE_MU],
                is_omitted_if_unset: true,
            }
            macro_max_size: u64, "Largest macro community" {
                section: Section::Levels,
                default: Fallback::Derived("n/4"),
                symbol: "largest macro size",
                rules: &[ONE_LEVEL_ONLY, NO_OUTLIERS_BESIDE_MU],
                is_omitted_if_unset: true,
            }
            macro_xi: f64, "The part of `xi` that goes to the background graph; the rest stays in the macro community" {
                section: Section::Levels,
                default: Fallback::Derived("half of `xi`"),
                symbol: "macro ξ",
                rules: &[ONE_LEVEL_ONLY, Rule::needs(&["xi"]).because("beside `mu`, give `macro_mu`")],
                is_omitted_if_unset: true,
            }
            macro_mu: f64, "Share of edges between macro communities, beside `mu`" {
                section: Section::Levels,
                default: Fallback::Derived("half of `mu`"),
                symbol: "macro μ",
                aliases: &["mu1"],
                replaces: &["macro_xi"],
                rules: &[
                    ONE_LEVEL_ONLY,
                    NO_OUTLIERS_BESIDE_MU,
                    Rule::needs(&["mu"]).because("beside `xi`, give `macro_xi`"),
                ],
                is_omitted_if_unset: true,
            }

            weight_mu: f64, "Give the edges weights: the share of all weight that is between communities" {
                section: Section::Weights,
                placeholder: "M",
                symbol: "μ of weight",
                aliases: &["muw", "weighted", "weights"],
                rules: &[Rule::excludes(&[Given("multigraph")])],
                is_omitted_if_unset: true,
                families: Family::OF_PAIRS,
            }
            strength_exponent: f64, "A vertex of degree k has edges that weigh k^B in all" {
                section: Section::Weights,
                placeholder: "B",
                default: Fallback::Fixed("1.5"),
                symbol: "strength exponent",
                rules: &[Rule::needs(&["weight_mu"]).because("that gives the graph its weights")],
                is_omitted_if_unset: true,
                families: Family::OF_PAIRS,
            }

            features: u64 in [1.0, 65536.0], "Give each vertex so many numbers: its community's centre, and noise of variance 1" {
                section: Section::Features,
                placeholder: "D",
                aliases: &["featuredim", "numfeatures"],
                families: Family::ALL,
                is_omitted_if_unset: true,
            }
            feature_signal: f64 in [0.0, 1e12], "Variance of the communities' centres" {
                section: Section::Features,
                placeholder: "C",
                default: Fallback::Fixed("1"),
                symbol: "feature signal",
                rules: &[Rule::needs(&["features"])],
                families: Family::ALL,
                is_omitted_if_unset: true,
            }

            directed: bool, "Make arcs; the degrees' parameters then describe the in-degrees" {
                section: Section::Direction,
                aliases: &["digraph", "arcs", "isdirected"],
                families: &[Family::Digraph],
                is_omitted_if_unset: true,
            }
            out_degrees: OutDegrees, "The in-degrees in a random order, each vertex's own, or all within one of the mean; a file is taken as `out_degrees_file`" {
                section: Section::Direction,
                default: Fallback::Fixed("shuffled"),
                symbol: "out-degrees",
                aliases: &["outdegree", "outdeg"],
                or_file: "out_degrees_file",
                families: &[Family::Digraph],
                is_omitted_if_unset: true,
            }
            out_degrees_file: PathBuf, "The out-degrees themselves, one for each of `degrees`" {
                section: Section::Direction,
                setter: "given_out_degrees",
                replaces: &["out_degrees"],
                rules: &[
                    Rule::needs(&["degrees"]).because("the in-degrees must have the same sum"),
                    Rule::excludes(&[Chosen("order", "degree"), Chosen("order", "random"), Chosen("order", "community")])
                        .because("vertex i has the i-th value of both"),
                ],
                families: &[Family::Digraph],
                is_omitted_if_unset: true,
            }

            steps: u64 in [1.0, 1e6], "Follow the graph with so many more snapshots, in which its communities change" {
                section: Section::Time,
                placeholder: "T",
                aliases: &["timesteps", "snapshots", "dynamic"],
                rules: &[
                    Rule::excludes(&[Given("multigraph"), Given("model")])
                        .because("every snapshot is a simple graph with exact degrees"),
                    Rule::excludes(&[
                        Given("overlap"),
                        Given("shared_vertices"),
                        Cover,
                        Given("macro_min_size"),
                        Given("macro_max_size"),
                        Given("macro_xi"),
                        Given("macro_mu"),
                    ])
                    .because("a vertex moves from its one community to another"),
                    Rule::excludes(&[
                        Given("connected"),
                        Given("exact_mixing"),
                        Given("local"),
                        Given("xi_file"),
                        Given("inside_degrees"),
                        Given("affinity"),
                        Given("clustering_coefficient"),
                        Given("weight_mu"),
                        Given("features"),
                    ])
                    .because("the later snapshots would not keep that"),
                ],
                is_omitted_if_unset: true,
            }
            moves: f64 in [0.0, 1.0], "Share of the vertices that go to another community at each step" {
                section: Section::Time,
                placeholder: "P",
                default: Fallback::Fixed("0.01"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            churn: f64 in [0.0, 1.0], "Share of the edges that are drawn again at each step" {
                section: Section::Time,
                placeholder: "Q",
                default: Fallback::Fixed("0"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            splits: f64 in [0.0, 1e9], "Communities that split in two at each step; a fraction is rounded at random" {
                section: Section::Time,
                placeholder: "K",
                default: Fallback::Fixed("0"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            merges: f64 in [0.0, 1e9], "Pairs of communities that unite at each step" {
                section: Section::Time,
                placeholder: "K",
                default: Fallback::Fixed("0"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            births: f64 in [0.0, 1e9], "Communities that form at each step, from members of the others" {
                section: Section::Time,
                placeholder: "K",
                default: Fallback::Fixed("0"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            deaths: f64 in [0.0, 1e9], "Communities that scatter among the others at each step" {
                section: Section::Time,
                placeholder: "K",
                default: Fallback::Fixed("0"),
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }
            snapshot: u64 in [0.0, 1e6], "Make only the graph after this step, as an ordinary run" {
                section: Section::Time,
                placeholder: "T",
                rules: &[Rule::needs(&["steps"])],
                is_omitted_if_unset: true,
            }

            edge_sizes: Reals, "Make a hypergraph: the shares of the stubs in edges of 1, 2, 3 and more vertices" {
                section: Section::Hypergraph,
                placeholder: "Q1,Q2,...",
                symbol: "edge sizes",
                aliases: &["q", "hypergraph", "hyperedgesizes"],
                families: &[Family::Hypergraph],
                is_omitted_if_unset: true,
            }
            purity: Purity, "How many of an edge's vertices share its community; a file is taken as `purity_file`" {
                section: Section::Hypergraph,
                default: Fallback::Fixed("linear"),
                aliases: &["w", "wcd", "wdc"],
                or_file: "purity_file",
                families: &[Family::Hypergraph],
                is_omitted_if_unset: true,
            }
            purity_file: PathBuf, "A line for each edge size from 3, with a weight for each majority from the least" {
                section: Section::Hypergraph,
                setter: "purity_weights",
                replaces: &["purity"],
                families: &[Family::Hypergraph],
                is_omitted_if_unset: true,
            }
        }
    };
}
