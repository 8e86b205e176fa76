//! What other generators call our parameters, so that a refusal can point to ours.

use abcd_core::internal::{Declaration, PARAMETERS};

/// The parameter that an unknown flag or keyword probably means: another generator's name for it, or a slip.
pub fn our_name(typed: &str) -> Option<&'static str> {
    let typed = plain(typed);
    let distance = |parameter: &Declaration| {
        let own = [parameter.name, parameter.reference].map(plain);
        let names =
            own.iter().map(String::as_str).chain(parameter.aliases.iter().copied()).filter(|name| !name.is_empty());
        // Any short name is a slip away from another.
        let slips = names.map(|name| (strsim::osa_distance(&typed, name), (name.len() / 4).min(2)));
        let least = slips.filter(|(distance, allowed)| distance <= allowed).map(|(distance, _)| distance).min()?;
        Some((least, parameter.name))
    };
    PARAMETERS.iter().filter_map(distance).min().map(|(_, ours)| ours)
}

/// The form in which aliases are declared.
pub(crate) fn plain(name: &str) -> String {
    name.to_lowercase().replace(['_', '-'], "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn foreign_names_and_slips_lead_to_ours() {
        for (typed, ours) in [
            ("--tau1", "gamma"),
            ("--tau2", "beta"),
            ("-mu", "mu"),
            ("-N", "vertices"),
            ("min_community", "min_size"),
            ("maxCommunitySize", "max_size"),
            ("gama", "gamma"),
            ("--digraph", "directed"),
            ("--max_degre", "max_degree"),
        ] {
            assert_eq!(our_name(typed), Some(ours), "{typed}");
        }
        assert_eq!(["--bipartite", "-z", ""].map(our_name), [None; 3]);
    }
}
