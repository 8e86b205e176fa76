//! What each of the reference's scripts does.

use std::path::Path;

use abcd_core::internal::Sequence;
use abcd_core::{Observer, Order, Parameters};
use abcd_io::internal::{LooseFile, OptionsInternals as _, ReferenceFiles, SamplerConfig};
use abcd_io::{GeneratedRef, Layout, Options};

use super::arguments::{Arguments, MIXING_WORD};
use crate::console::{self, count};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::{signals, summary};

pub fn abcd_sampler(arguments: &Arguments) -> Result<(), Failure> {
    from_config(arguments, false)
}

pub fn abcd_oo_sampler(arguments: &Arguments) -> Result<(), Failure> {
    from_config(arguments, true)
}

fn from_config(arguments: &Arguments, overlapping: bool) -> Result<(), Failure> {
    let path = arguments.file("CONFIG").1;
    let SamplerConfig { config, files, .. } = SamplerConfig::read(path, overlapping)?;
    console::warn(&config.warnings);
    let job = Job { options: config.options, config: Some(path) };
    let outputs = files.each_ref().map(|(key, path)| (*key, path.as_path()));
    let (parameters, [degrees, sizes, communities, edges]) = job.prepare(outputs)?;
    job.write_graph(&parameters, ReferenceFiles { sequences: Some([degrees, sizes]), communities, edges })
}

pub fn deg_sampler(arguments: &Arguments) -> Result<(), Failure> {
    let mut options = Options::default();
    options.gamma = Some(arguments.real("gamma")?);
    options.min_degree = Some(arguments.count("d_min")?);
    options.max_degree = Some(arguments.count("d_max")?);
    // No sizes are drawn, so their default bounds must not be warned of.
    options.min_size = Some(1);
    write_sequence(arguments, options, Sequence::degrees)
}

pub fn com_sampler(arguments: &Arguments) -> Result<(), Failure> {
    let mut options = Options::default();
    options.beta = Some(arguments.real("beta")?);
    options.min_size = Some(arguments.count("c_min")?);
    options.max_size = Some(arguments.count("c_max")?);
    options.outliers = Some(arguments.outliers()?);
    // No degrees are drawn, so their default bounds must not be warned of.
    options.gamma = Some(0.0);
    options.min_degree = Some(0);
    write_sequence(arguments, options, Sequence::sizes)
}

pub fn graph_sampler(arguments: &Arguments) -> Result<(), Failure> {
    let is_mu = arguments.value(MIXING_WORD, "mu or xi", |text| match text {
        "mu" | "μ" => Some(true),
        "xi" | "ξ" => Some(false),
        _ => None,
    })?;
    let value = arguments.real("VALUE")?;
    let mut options = Options::default();
    options.degrees = Some(arguments.file("DEGREES").1.into());
    options.sizes = Some(arguments.file("SIZES").1.into());
    options.xi = (!is_mu).then_some(value);
    options.mu = is_mu.then_some(value);
    options.model = Some(arguments.model()?);
    options.local = arguments.truth("islocal")?;
    options.seed = arguments.seed()?;
    options.outliers = Some(arguments.outliers()?);
    options.order = Some(Order::Degree);
    let job = Job { options, config: None };
    let (parameters, [communities, edges]) = job.prepare(["COMMUNITY", "NETWORK"].map(|name| arguments.file(name)))?;
    job.write_graph(&parameters, ReferenceFiles { sequences: None, communities, edges })
}

pub fn graph_check(arguments: &Arguments) -> Result<(), Failure> {
    let [degrees, sizes, communities, edges] =
        ["DEGREES", "SIZES", "COMMUNITY", "NETWORK"].map(|name| arguments.file(name).1);
    let report = abcd_read::loose_check::check_loose(degrees, sizes, communities, edges, arguments.model()?)?;
    console::warn(&report.warnings);
    let mean = 2.0 * report.edges as f64 / report.vertices as f64;
    console::print(&console::table(&[
        ("vertices", count(report.vertices)),
        ("edges", count(report.edges)),
        ("mean degree", format!("{mean:.2}  asked: {:.2}", report.asked_mean_degree)),
        ("communities", count(report.communities)),
        ("mixing", format!("{:.4}", report.mixing)),
        ("verdict", if report.violations.is_empty() { "ok" } else { "damaged" }.to_owned()),
    ]))?;
    let faults: String = report.violations.iter().map(|violation| format!("\n  {violation}")).collect();
    if faults.is_empty() { Ok(()) } else { Err(Failure::Failed(format!("the graph fails the check{faults}"))) }
}

pub fn install(_: &Arguments) -> Result<(), Failure> {
    console::note("nothing to install: abcd needs no Julia packages");
    Ok(())
}

fn write_sequence(
    arguments: &Arguments,
    mut options: Options,
    sample: fn(&Parameters, &dyn Observer) -> Result<Sequence, abcd_core::Error>,
) -> Result<(), Failure> {
    options.vertices = Some(arguments.count("n")?);
    options.max_iter = Some(SamplerConfig::tries(arguments.count("max_iter")?));
    options.seed = arguments.seed()?;
    let job = Job { options, config: None };
    let progress = Progress::new(true);
    let (parameters, [file]) = job.prepare([arguments.file("FILE")])?;
    let sequence = sample(&parameters, &progress).map_err(|error| job.explain(error))?;
    console::warn(sequence.warnings());
    file.write_sequence(&sequence, &progress)?;
    console::note(&console::table(&[("seed", parameters.seed().to_string())]));
    Ok(())
}

/// A script's options, and the config that they came from if they were not arguments.
struct Job<'a> {
    options: Options,
    config: Option<&'a Path>,
}

impl Job<'_> {
    /// Everything that can be refused before the work.
    fn prepare<const N: usize>(&self, outputs: [(&str, &Path); N]) -> Result<(Parameters, [LooseFile; N]), Failure> {
        let parameters = self.options.builder()?.build().map_err(|error| self.explain(error))?;
        let inputs = [self.options.degrees.as_deref(), self.options.sizes.as_deref(), self.config];
        let inputs: Vec<_> = inputs.iter().flatten().filter_map(|path| path.canonicalize().ok()).collect();
        let is_input = |path: &Path| path.is_file() && path.canonicalize().is_ok_and(|path| inputs.contains(&path));
        if let Some((name, path)) = outputs.iter().find(|(_, path)| is_input(path)) {
            return Err(Failure::Refused(format!(
                "{name} is {}, which is an input; name another file",
                path.display()
            )));
        }
        signals::catch()?;
        Ok((parameters, LooseFile::claim(outputs)?))
    }

    fn write_graph(&self, parameters: &Parameters, files: ReferenceFiles) -> Result<(), Failure> {
        let progress = Progress::new(false);
        let written = parameters.generate_with(&progress).map_err(|error| self.explain(error)).and_then(|graph| {
            files.write(&graph, &progress)?;
            Ok(graph)
        });
        progress.finish();
        let graph = written?;
        console::warn(graph.warnings());
        console::note(&console::table(&summary::rows(
            (&graph).into(),
            &GeneratedRef::from(&graph).manifest(Layout::default()),
        )));
        Ok(())
    }

    fn explain(&self, error: abcd_core::Error) -> Failure {
        let abcd_core::Error::Refused(refusal) = error else { return error.into() };
        let place = self.config.map(|path| format!("{}: ", path.display())).unwrap_or_default();
        Failure::Refused(place + &refusal.render(|parameter| self.spell(parameter)))
    }

    /// The script's name for one of the builder's parameters.
    fn spell(&self, parameter: &str) -> String {
        if let Some(path) = self.options.file(parameter) {
            return format!("{} {}", parameter.to_uppercase(), path.display());
        }
        match parameter {
            "vertices" => "n",
            "gamma" if self.config.is_some() => "t1",
            "beta" if self.config.is_some() => "t2",
            "min_degree" => "d_min",
            "max_degree" => "d_max",
            "min_size" => "c_min",
            "max_size" => "c_max",
            "outliers" => "nout",
            "overlap" => "eta",
            "dimensions" => "d",
            "local" => "islocal",
            "model" => "isCL",
            "degrees" => "graph_sampler's DEGREES",
            "multigraph" => "abcd generate --multigraph",
            other => other,
        }
        .to_owned()
    }
}
