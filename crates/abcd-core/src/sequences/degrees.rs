//! Algorithm 2: the degrees.

use abcd_base::laws::{Levels, PowerLaw};
use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};
use abcd_base::random::{Key, Purpose};
use abcd_engine::{Result, Runner};

use crate::params::{Model, Parameters};

/// Draws degrees until their sum is even and a graph of the kind asked for can have them. Other families take the first.
///
/// When the tries run out, an odd sum lowers the largest degree, as in the paper. If no try was realisable even so,
/// the last one's largest degrees are capped, so that success never depends on the seed.
pub(crate) fn sample_degrees(
    law: &PowerLaw,
    parameters: &Parameters,
    runner: &Runner,
    warnings: &mut Warnings,
) -> Result<Levels> {
    let realisable = |levels: &Levels| match parameters.model {
        _ if parameters.multigraph => true,
        Model::Configuration => levels.overfull_prefix().is_none(),
        Model::ChungLu => levels.has_room(),
    };
    let draw = |attempt: u32| {
        let mut rng = Key::new(parameters.seed).of(Purpose::Degrees).at(attempt.into()).rng();
        Levels::new(law.histogram(&mut rng, parameters.vertices).into_iter().map(|(k, count)| (k.into(), count)))
    };
    if !crate::params::traits_of(parameters.family).needs_even_volume {
        return Ok(draw(0));
    }
    let tries = if law.min == law.max { 1 } else { parameters.max_iter };
    let mut lowered = None;
    for attempt in 0..tries {
        runner.check_cancelled()?;
        let levels = draw(attempt);
        let was_odd = levels.is_odd();
        match levels.made_even() {
            levels if !realisable(&levels) => {}
            levels if was_odd => lowered = Some(levels),
            levels => return Ok(levels),
        }
    }
    if let Some(levels) = lowered {
        return Ok(levels);
    }

    let levels = draw(tries - 1);
    let capped = |cap: u32| Levels::new(levels.iter().map(|(k, count)| (k.min(cap.into()), count))).made_even();
    // Capped at the minimum the sequence is regular, and so realisable.
    let mut good = law.min;
    let mut bad = levels.weights[0] as u32;
    while bad - good > 1 {
        let middle = good + (bad - good) / 2;
        if realisable(&capped(middle)) { good = middle } else { bad = middle }
    }
    let fact = format!("none of {tries} sampled degree sequences was graphical, so degrees were capped at {good}");
    warnings.push(
        Message::new(fact)
            .stating(Fact::LoweredBound { parameter: "max_degree", from: law.max.into(), to: good.into() })
            .with_remedies([Remedy::Lower("max_degree"), Remedy::Raise("gamma")]),
    );
    Ok(capped(good))
}
