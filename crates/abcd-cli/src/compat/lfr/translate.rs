//! LFR's flags as our parameters.

use abcd_base::message::{Compose as _, Message, Wording as _};
use abcd_core::internal::{Declaration, Value, sizes_can_sum_to};
use abcd_core::{Amount, Order, OutDegrees, Parameters};
use abcd_io::Options;
use abcd_io::internal::ByDeclaration;

use super::Program;
use super::settings::Settings;
use crate::failure::Failure;
use crate::spelling::spell;

/// The smallest community, unless the smallest degree is larger or -minc is given.
const LEAST_SIZE: u64 = 3;
/// How far inside its bounds a -muw of 0 or 1 is put. It leaves the edges of one kind the least weight that there is.
const LEAST_WEIGHT_SHARE: f64 = 1e-15;

pub struct Translation<'a> {
    program: &'a Program,
    options: Options,
    /// Where we read the flags otherwise than LFR does.
    pub warnings: Vec<Message>,
}

impl<'a> Translation<'a> {
    pub fn new(program: &'a Program, settings: &Settings) -> Result<Self, Failure> {
        settings.require(&["-N", "-k", "-maxk"])?;
        let mut own = Self { program, options: Options::default(), warnings: Vec::new() };
        own.read_laws(settings)?;
        own.read_mixing(settings)?;
        own.read_overlap(settings)?;
        own.widen_sizes();
        own.options.clustering_coefficient = settings.real("-C");
        if program.is_directed {
            own.options.directed = true;
            own.options.out_degrees = Some(OutDegrees::Even);
        }
        own.refuse_what_we_lack(settings)?;
        if program.has_two_levels {
            settings.require(&["-mu1", "-mu2"])?;
        } else if own.options.mu.is_none() {
            settings.require(&["-mu"])?;
        }
        Ok(own)
    }

    pub fn parameters(&self, seed: u64) -> Result<Parameters, Failure> {
        self.options.builder()?.seed(seed).build().map_err(|error| self.explain(error))
    }

    /// A refusal under the names of LFR's flags, with the call as our own command.
    pub fn explain(&self, error: abcd_core::Error) -> Failure {
        match self.worded(error) {
            Failure::Refused(cause) => {
                Failure::Refused(format!("{cause}\nIn our own flags, the call is\n  {}", command(&self.options)))
            }
            other => other,
        }
    }

    fn worded(&self, error: abcd_core::Error) -> Failure {
        let abcd_core::Error::Refused(refusal) = error else { return error.into() };
        let flag = |name: &str| self.program.option(name).unwrap_or_else(|| format!("abcd generate {}", spell(name)));
        Failure::Refused(refusal.render(flag))
    }

    fn read_laws(&mut self, settings: &Settings) -> Result<(), Failure> {
        self.options.vertices = settings.count("-N")?;
        self.options.gamma = settings.real("-t1").or(Some(2.0));
        self.options.avg_degree = settings.real("-k");
        self.options.max_degree = settings.nearest_count("-maxk")?;
        self.options.beta = settings.real("-t2").or(Some(1.0));
        self.options.order = Some(Order::Random);
        self.options.min_size = match settings.count("-minc")? {
            None => Some(self.smallest_degree()?.max(LEAST_SIZE)),
            given => given,
        };
        self.options.max_size = settings.count("-maxc")?.or(self.options.max_degree.max(self.options.min_size));
        self.warnings.extend(lone_bound(settings));
        Ok(())
    }

    /// The one that the mean degree leads to.
    fn smallest_degree(&self) -> Result<u64, Failure> {
        let parameters = self.options.builder()?.build().map_err(|error| self.worded(error))?;
        Ok(parameters.min_degree().map_or(0, u64::from))
    }

    fn read_mixing(&mut self, settings: &Settings) -> Result<(), Failure> {
        let options = &mut self.options;
        options.weight_mu = settings.real("-muw").map(|mu| mu.clamp(LEAST_WEIGHT_SHARE, 1.0 - LEAST_WEIGHT_SHARE));
        options.strength_exponent = settings.real("-beta");
        if !self.program.has_two_levels {
            settings.forbid(&["-mu1", "-mu2", "-minC", "-maxC"], "is for two levels; call hbenchmark")?;
            options.mu = settings.real("-mu").or(settings.real("-muw"));
            options.local = true;
            options.exact_mixing = true;
            return Ok(());
        }
        settings.forbid(&["-mu"], "is for one level; give -mu1 and -mu2, or call benchmark")?;
        options.macro_mu = settings.real("-mu1");
        options.mu = options.macro_mu.zip(settings.real("-mu2")).map(|(outside, within)| rounded(outside + within));
        if let Some(sum) = options.mu.filter(|&sum| sum > 1.0) {
            return Err(Failure::Refused(format!("-mu1 and -mu2 sum to {sum}; together they must be at most 1")));
        }
        options.macro_min_size = settings.count("-minC")?;
        options.macro_max_size = settings.count("-maxC")?;
        Ok(())
    }

    /// Where no vertex is in several communities, the graph is that of the call without -on and -om.
    fn read_overlap(&mut self, settings: &Settings) -> Result<(), Failure> {
        let shared = settings.count("-on")?.unwrap_or(0);
        let by = settings.count("-om")?;
        if shared == 0 || by == Some(1) {
            return Ok(());
        }
        if by.is_none() {
            self.warnings.push(Message::new("-on is given without -om, which is taken to be 2"));
        }
        self.options.shared_vertices = Some(Amount::Count(shared));
        self.options.shared_by = by.or(Some(2));
        self.options.local = false;
        Ok(())
    }

    /// LFR lets a community outgrow -maxc where no sizes within the bounds have the right sum, so we raise that bound.
    fn widen_sizes(&mut self) -> Option<()> {
        let options = &mut self.options;
        let further = match options.shared_vertices {
            Some(Amount::Count(shared)) => shared.checked_mul(options.shared_by?.checked_sub(1)?)?,
            _ => 0,
        };
        let total = u32::try_from(options.vertices?.checked_add(further)?).ok()?;
        let min = u32::try_from(options.min_size?).ok()?;
        let max = u32::try_from(options.max_size?).ok()?;
        if (1..=max.min(total)).contains(&min) && !sizes_can_sum_to(total, min, max) {
            let raised = total.div_ceil(total / min);
            options.max_size = Some(raised.into());
            let fact =
                format!("no community sizes from {min} to {max} sum to {total}, so some are as large as {raised}");
            self.warnings.push(Message::new(fact));
        }
        Some(())
    }

    /// Refuses what ABCD has no counterpart of, and gives our nearest command.
    fn refuse_what_we_lack(&self, settings: &Settings) -> Result<(), Failure> {
        let mut nearest = self.options.clone();
        let mut causes = Vec::new();
        for flag in ["-sup", "-inf"].into_iter().filter(|flag| settings.has(flag)) {
            causes.push(format!("{flag} is not offered: ABCD bounds no single vertex's mixing"));
        }
        if self.program.has_two_levels && (nearest.directed || nearest.shared_vertices.is_some()) {
            let rival = if nearest.directed { "directed graphs" } else { "-on" };
            causes.push(format!("two levels are not offered with {rival}"));
            drop_macro_level(&mut nearest);
            nearest.exact_mixing = true;
        }
        if nearest.directed && nearest.shared_vertices.take().is_some() {
            causes.push("-on is not offered for directed graphs: their communities do not overlap".to_owned());
            nearest.shared_by = None;
            nearest.local = true;
        }
        if nearest.directed && nearest.clustering_coefficient.take().is_some() {
            causes.push("-C is not offered for directed graphs".to_owned());
        }
        if settings.has("-rand") {
            causes.push("-rand is not offered: ABCD makes a graph with no communities by xi = 1".to_owned());
            drop_macro_level(&mut nearest);
            nearest.xi = Some(1.0);
            nearest.mu = None;
            nearest.local = false;
            nearest.exact_mixing = false;
        }
        if causes.is_empty() {
            return Ok(());
        }
        Err(Failure::Refused(format!("{}\nThe nearest is\n  {}", causes.join("; "), command(&nearest))))
    }
}

fn drop_macro_level(options: &mut Options) {
    options.macro_mu = None;
    options.macro_min_size = None;
    options.macro_max_size = None;
}

/// A warning if only one bound of the sizes is given, which we use and LFR does not.
fn lone_bound(settings: &Settings) -> Option<Message> {
    let (given, missing) = match (settings.real("-minc"), settings.real("-maxc")) {
        (Some(_), None) => ("-minc", "-maxc"),
        (None, Some(_)) => ("-maxc", "-minc"),
        _ => return None,
    };
    let fact = format!("{given} bounds the community sizes here, whereas LFR ignores it without {missing}");
    Some(Message::new(fact).remedy("for LFR's sizes, give both or neither"))
}

/// Without the last bits that a sum of decimals leaves, so that 0.1 + 0.2 gives the graph of 0.3.
fn rounded(value: f64) -> f64 {
    (value * 1e12).round() / 1e12
}

fn command(options: &Options) -> String {
    let mut words = vec!["abcd generate".to_owned()];
    for parameter in Declaration::by_section() {
        match options.get(parameter) {
            None => {}
            Some(Value::Switch(_)) => words.push(spell(parameter.name)),
            Some(value) => words.push(format!("{} {value}", spell(parameter.name))),
        }
    }
    words.join(" ") + " -o graph"
}
