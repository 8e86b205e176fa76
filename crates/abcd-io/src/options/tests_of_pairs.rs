//! Tests of every pair of parameters: given together, and one laid over a manifest that has the other.

use std::path::Path;

use abcd_core::Parameters;
use abcd_core::internal::{Declaration, Kind, PARAMETERS, Value};

use super::{ByDeclaration, Options};
use crate::options::OptionsInternals as _;

/// A parameter with a value other than its default, and what it needs in order to be valid.
fn sample(name: &str) -> &'static str {
    match name {
        "vertices" => "vertices=600",
        "gamma" => "gamma=2.1",
        "min_degree" => "min_degree=3",
        "avg_degree" => "avg_degree=7",
        "max_degree" => "max_degree=30",
        "degrees" => "degrees=fours",
        "beta" => "beta=1.2",
        "min_size" => "min_size=20",
        "max_size" => "max_size=110",
        "sizes" => "sizes=halves",
        "membership" => "membership=parity degrees=fours",
        "xi" => "xi=0.3",
        "mu" => "mu=0.3",
        "local" => "local=true mu=0.3",
        "xi_file" => "xi_file=mixings sizes=halves",
        "inside_degrees" => "inside_degrees=fours membership=parity degrees=fours",
        "affinity" => "affinity=pairs sizes=halves",
        "model" => "model=chung-lu",
        "multigraph" => "multigraph=true",
        "outliers" => "outliers=300",
        "overlap" => "overlap=1.5",
        "dimensions" => "dimensions=3 overlap=1.5",
        "rho" => "rho=0.1 overlap=1.5",
        "shared_vertices" => "shared_vertices=60",
        "shared_by" => "shared_by=3 shared_vertices=60",
        "order" => "order=community",
        "max_iter" => "max_iter=7",
        "seed" => "seed=2",
        "connected" => "connected=true",
        "exact_mixing" => "exact_mixing=true mu=0.3",
        "clustering_coefficient" => "clustering_coefficient=0.3",
        "preset" => "preset=lfr-small",
        "macro_min_size" => "macro_min_size=60",
        "macro_max_size" => "macro_max_size=200",
        "macro_xi" => "macro_xi=0.05",
        "macro_mu" => "macro_mu=0.05 mu=0.3",
        "weight_mu" => "weight_mu=0.3",
        "strength_exponent" => "strength_exponent=1 weight_mu=0.3",
        "features" => "features=3",
        "feature_signal" => "feature_signal=2 features=3",
        "directed" => "directed=true",
        "out_degrees" => "out_degrees=even directed=true",
        "out_degrees_file" => "out_degrees_file=fours degrees=fours directed=true",
        "steps" => "steps=3",
        "moves" => "moves=0.1 steps=3",
        "churn" => "churn=0.1 steps=3",
        "splits" => "splits=1 steps=3",
        "merges" => "merges=1 steps=3",
        "births" => "births=1 steps=3",
        "deaths" => "deaths=1 steps=3",
        "snapshot" => "snapshot=2 steps=3",
        "edge_sizes" => "edge_sizes=0,1,1",
        "purity" => "purity=strict edge_sizes=0,1,1",
        "purity_file" => "purity_file=purities edge_sizes=0,1,1",
        other => panic!("{other} has no sample"),
    }
}

/// A folder with the files that the samples name.
fn files() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let contents = [
        ("fours", "4\n".repeat(600)),
        ("halves", "300\n".repeat(2)),
        ("parity", "1\n2\n".repeat(300)),
        ("mixings", "0.1\n0.2\n".to_owned()),
        ("pairs", "1 2 1\n".to_owned()),
        ("purities", "1,9\n".to_owned()),
    ];
    for (name, content) in contents {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

/// The options that words of the form `name=value` set.
fn options(words: &str, folder: &Path) -> Options {
    let mut options = Options::default();
    for (name, text) in words.split(' ').filter_map(|word| word.split_once('=')) {
        let parameter = Declaration::of(name);
        let value =
            if parameter.kind == Kind::File { Value::File(folder.join(text)) } else { parameter.parse(text).unwrap() };
        options.set(parameter, Some(value));
    }
    options
}

fn build(options: &Options) -> Result<Parameters, String> {
    options.builder().map_err(|error| error.to_string())?.build().map_err(|error| error.to_string())
}

#[test]
fn two_parameters_are_both_kept_or_refused_by_name() {
    let folder = files();
    let mut accepted = 0;
    for (first, second) in PARAMETERS.iter().flat_map(|first| PARAMETERS.iter().map(move |second| (first, second))) {
        let words = format!("vertices=600 {} {}", sample(first.name), sample(second.name));
        let asked = options(&words, folder.path());
        let parameters = match build(&asked) {
            Ok(parameters) => parameters,
            Err(cause) => {
                assert_ne!(first.name, second.name, "{words}: {cause}");
                let names_one = asked.given().any(|(own, _)| cause.contains(&format!("`{}`", own.setter)));
                assert!(names_one, "{words}: {cause}");
                continue;
            }
        };
        accepted += 1;
        assert!(!first.is_rival_of(second), "{words}");
        let resolved = Options::resolved(&parameters);
        for (parameter, value) in asked.given() {
            // A preset leaves only its values, and an order is applied to a given membership itself.
            let is_applied = parameter.name == "preset" || parameter.name == "order" && asked.membership.is_some();
            let kept = resolved.get(parameter);
            let is_kept = if parameter.kind == Kind::File { kept.is_some() } else { kept == Some(value) };
            assert!(is_kept || is_applied, "{words} lost {}", parameter.name);
        }
    }
    assert!(accepted > PARAMETERS.len().pow(2) / 2, "{accepted}");
}

#[test]
fn a_flag_drops_from_a_config_only_what_it_replaces_or_warns_of() {
    let folder = files();
    for (stored, flag) in PARAMETERS.iter().flat_map(|stored| PARAMETERS.iter().map(move |flag| (stored, flag))) {
        let typed = options(&format!("vertices=600 {}", sample(stored.name)), folder.path());
        let mut manifest = Options::resolved(&build(&typed).unwrap());
        manifest.map_files(|parameter, _| typed.file(parameter.name).unwrap());
        let flags = options(sample(flag.name).split(' ').next().unwrap(), folder.path());
        for config in [typed, manifest] {
            let mut warnings = Vec::new();
            let merged = flags.clone().over(config.clone(), &mut warnings);
            assert_eq!(merged.get(flag), flags.get(flag));
            for (lost, value) in config.given().filter(|(parameter, _)| merged.get(parameter).is_none()) {
                let is_replaced = flag.is_rival_of(lost) || flag.implies.contains(&lost.name);
                let is_said = warnings.iter().any(|warning| warning.contains(&format!("config's {} ", lost.name)));
                let was_default = lost.default_value() == Some(value);
                assert!(is_replaced || is_said || was_default, "{} dropped {} in silence", flag.name, lost.name);
            }
        }
    }
}

#[test]
fn a_flag_over_a_config_gives_what_the_flags_together_give() {
    let folder = files();
    let read = |words: &str| options(&format!("vertices=600 {words}"), folder.path());
    for (config, flags, expected, warning) in [
        ("sizes=halves xi_file=mixings exact_mixing=true", "xi_file=mixings", "sizes=halves exact_mixing=true", None),
        ("sizes=halves mu=0.3 exact_mixing=true", "xi_file=mixings", "sizes=halves exact_mixing=true", None),
        ("mu=0.3 exact_mixing=true", "xi=0.1", "", Some("exact_mixing is left out, since it needs mu")),
        ("xi=0.3 macro_xi=0.1", "mu=0.2", "", Some("macro_xi is left out, since it needs xi")),
        ("mu=0.5 macro_mu=0.1", "macro_xi=0.1", "mu=0.5", None),
        ("local=true", "xi=0.1", "local=true", None),
    ] {
        let mut warnings = Vec::new();
        assert_eq!(read(flags).over(read(config), &mut warnings), read(&format!("{expected} {flags}")));
        assert_eq!(warnings.len(), warning.iter().len(), "{warnings:?}");
        assert!(warning.is_none_or(|words| warnings[0].contains(words)), "{warnings:?}");
    }
    assert!(build(&read("mu=0.5 macro_xi=0.1")).unwrap_err().contains("give `macro_mu`"));
}

/// The names of the parameters that can stand beside these words.
fn taken_beside(words: &str) -> String {
    let folder = files();
    let is_taken = |parameter: &&Declaration| {
        build(&options(&format!("vertices=600 {words} {}", sample(parameter.name)), folder.path())).is_ok()
    };
    PARAMETERS.iter().filter(is_taken).map(|parameter| parameter.name).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_hypergraph_takes_only_what_is_declared_for_it() {
    assert_eq!(
        taken_beside("edge_sizes=0,1,1"),
        "vertices gamma min_degree avg_degree max_degree degrees beta min_size max_size sizes xi multigraph order \
         max_iter seed features feature_signal edge_sizes purity purity_file"
    );
}

#[test]
fn a_directed_graph_takes_only_what_is_declared_for_it() {
    assert_eq!(
        taken_beside("directed=true"),
        "vertices gamma min_degree avg_degree max_degree degrees beta min_size max_size sizes membership xi mu local \
         xi_file outliers order max_iter seed exact_mixing preset weight_mu strength_exponent features feature_signal \
         directed out_degrees out_degrees_file"
    );
}
