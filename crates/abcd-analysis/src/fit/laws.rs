//! The parameters of a graph of any size that is like the network.

use abcd_base::laws::FittedLaw;
use abcd_core::Parameters;
use serde::Serialize;

use super::Original;

/// A law's mean degree is far off if it misses the network's by more than this share.
const FAR_OFF: f64 = 0.1;
/// μ is asked for only up to this share of what the largest community leaves. Nearer that, some seeds would refuse it.
const SAFE_MU: f64 = 0.8;

/// The power laws that fit a network best, with its twin's ξ. It serializes under the names of the flags.
#[derive(Clone, Debug, Serialize)]
pub struct Laws {
    vertices: u32,
    gamma: f64,
    min_degree: u32,
    max_degree: u32,
    beta: f64,
    min_size: u32,
    max_size: u32,
    /// It is `None` if each community has its own, or if each vertex keeps its inside degree.
    xi: Option<f64>,
    outliers: u32,
    overlap: Option<f64>,
    rho: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clustering_coefficient: Option<f64>,
    seed: u64,
    #[serde(skip)]
    flags: String,
    #[serde(skip)]
    mean_degrees: [f64; 2],
}

impl Laws {
    /// The flags for `abcd generate`, but for the number of vertices. The outliers among them are those of the twin's number.
    pub fn flags(&self) -> &str {
        &self.flags
    }

    /// The mean degree of the law, and that of the network.
    pub fn mean_degrees(&self) -> [f64; 2] {
        self.mean_degrees
    }

    /// A command that runs as it stands, for as many vertices as the twin has. It is `None` if the laws allow no such graph.
    pub fn command(&self) -> Option<String> {
        if !self.is_accepted() {
            return None;
        }
        Some(format!("abcd generate -n {} {} -o graph", self.vertices, self.flags))
    }

    /// Whether the flags hold a number of outliers, which must change in step with the number of vertices.
    pub(crate) fn has_outliers(&self) -> bool {
        self.outliers > 0
    }

    /// Whether the law's mean degree is so far from the network's that copies of the network would serve better.
    pub(crate) fn is_mean_degree_far_off(&self) -> bool {
        let [law, network] = self.mean_degrees;
        (law / network - 1.0).abs() > FAR_OFF
    }

    fn is_accepted(&self) -> bool {
        let mut builder = Parameters::builder()
            .vertices(self.vertices.into())
            .gamma(self.gamma)
            .min_degree(self.min_degree.into())
            .max_degree(self.max_degree.into())
            .beta(self.beta)
            .min_size(self.min_size.into())
            .max_size(self.max_size.into())
            .outliers(self.outliers.into())
            .seed(self.seed);
        if let Some(eta) = self.overlap {
            // As the flag has it.
            builder = builder.overlap((eta * 1e3).round() / 1e3);
        }
        builder.build().is_ok()
    }
}

impl Original {
    /// The laws, beside the twin's parameters.
    pub fn laws(&self, twin: &Parameters) -> Laws {
        let [degrees, sizes] = [&self.degrees, &self.sizes()]
            .map(|values| FittedLaw::of(values).expect("a network has an edge and a community"));
        let overlap = self.overlap();
        let mut flags = format!(
            "--gamma {} --min-degree {} --max-degree {} --beta {} --min-size {} --max-size {}",
            degrees.exponent, degrees.min, degrees.max, sizes.exponent, sizes.min, sizes.max
        );
        // The ξ that gives a mixing changes with the number of communities, and μ does not. But only switchings can meet a μ
        // with outliers or overlap.
        let most_mu = SAFE_MU * (1.0 - f64::from(sizes.max) / f64::from(twin.vertices()));
        if twin.exact_mixing() {
            flags += &format!(" --mu {:.4} --exact-mixing", self.figures.mixing);
            if let Some([eta, rho]) = overlap {
                flags += &format!(" --overlap {eta:.3} --rho {rho:.3}");
            }
        } else if let Some(([eta, rho], xi)) = overlap.zip(twin.xi()) {
            flags += &format!(" --xi {xi} --overlap {eta:.3} --rho {rho:.3}");
        } else if twin.outliers() == 0 && self.figures.mixing <= most_mu {
            flags += &format!(" --mu {:.4}", self.figures.mixing);
        } else {
            flags += &format!(" --xi {:.4}", self.xi_by_formula(twin));
        }
        if twin.outliers() > 0 {
            flags += &format!(" --outliers {}", twin.outliers());
        }
        if let Some(coefficient) = twin.clustering_coefficient() {
            flags += &format!(" --clustering-coefficient {coefficient}");
        }
        if twin.connected() {
            flags += " --connected";
        }
        Laws {
            vertices: twin.vertices(),
            gamma: degrees.exponent,
            min_degree: degrees.min,
            max_degree: degrees.max,
            beta: sizes.exponent,
            min_size: sizes.min,
            max_size: sizes.max,
            xi: twin.xi(),
            outliers: twin.outliers(),
            overlap: overlap.map(|[eta, _]| eta),
            rho: overlap.map(|[_, rho]| rho),
            clustering_coefficient: twin.clustering_coefficient(),
            seed: twin.seed(),
            flags,
            mean_degrees: [degrees.mean, 2.0 * self.figures.edges as f64 / self.figures.vertices as f64],
        }
    }

    /// The ξ for which the model predicts the network's mixing, if every group's volume follows its size.
    ///
    /// The twin's own ξ would not do: it makes up for where the network has its hubs, and the laws put them at random.
    fn xi_by_formula(&self, twin: &Parameters) -> f64 {
        let copies = f64::from(twin.vertices()) / self.figures.vertices as f64;
        let members = (self.figures.vertices - self.figures.outliers) as f64;
        let together = self.sizes().iter().map(|&size| (f64::from(size) / members).powi(2)).sum::<f64>() / copies;
        let of_outliers = self.figures.outliers as f64 / self.figures.vertices as f64;
        let mixing = |xi: f64| {
            let of_members = xi * (1.0 - of_outliers);
            let background = of_outliers + of_members;
            background - (of_outliers.powi(2) + together * of_members.powi(2)) / background
        };
        let mut low = 0.0;
        let mut high = 1.0;
        while high - low > 1e-6 {
            let middle = f64::midpoint(low, high);
            if mixing(middle) < self.figures.mixing { low = middle } else { high = middle }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laws() -> Laws {
        Laws {
            vertices: 100,
            gamma: 2.0,
            min_degree: 2,
            max_degree: 9,
            beta: 1.0,
            min_size: 10,
            max_size: 10,
            xi: None,
            outliers: 10,
            overlap: None,
            rho: None,
            clustering_coefficient: None,
            seed: 1,
            flags: "--outliers 10".to_owned(),
            mean_degrees: [4.2, 4.0],
        }
    }

    #[test]
    fn a_command_that_would_be_refused_is_not_given() {
        assert_eq!(laws().command().unwrap(), "abcd generate -n 100 --outliers 10 -o graph");
        assert_eq!(Laws { overlap: Some(11.0), ..laws() }.command(), None);
    }

    #[test]
    fn a_mean_degree_may_be_far_off_either_way() {
        let is_far = |law| Laws { mean_degrees: [law, 4.0], ..laws() }.is_mean_degree_far_off();
        assert_eq!([3.5, 4.2, 4.5].map(is_far), [true, false, true]);
    }
}
