//! Counts as people type them: `10000000`, `10M`, `1e7`, `2.5k` or `10_000_000`.

use abcd_base::message::{Compose as _, Fact, Message};

const HINT: &str = "expected a whole number, 0 or more, such as 5000, 10M, 1e7 or 10_000_000";

/// A warning, if the text is a count such as `10.000`.
pub fn doubt_of_thousands(text: &str) -> Option<Message> {
    let whole = text.trim().strip_suffix(".000").filter(|whole| matches!(whole.parse(), Ok(1..=999)))?;
    let remedy = format!("if the point separates thousands, write {whole}000");
    Some(Message::new(format!("{whole}.000 is read as {whole}")).stating(Fact::Guess).remedy(remedy.as_str()))
}

/// The count. It works in integers throughout, because a float would round the low digits of a 64-bit count.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let text = text.trim().replace('_', "").to_ascii_lowercase();
    let (number, power) = split_power(&text).ok_or(HINT)?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(HINT.to_owned());
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(0);
    }
    let zeros = i64::from(power) + whole.len() as i64 - significant.len() as i64;
    let scale = 10u64.checked_pow(zeros.try_into().map_err(|_| HINT)?);
    let count = significant.parse::<u64>().ok().zip(scale).and_then(|(value, scale)| value.checked_mul(scale));
    count.ok_or_else(|| "the number does not fit in 64 bits".to_owned())
}

/// Splits lower-case text into its number and the power of ten that an exponent or a suffix gives.
pub fn split_power(text: &str) -> Option<(&str, i16)> {
    let suffixes = [('k', 3), ('m', 6), ('g', 9), ('b', 9)];
    match text.split_once('e') {
        Some((number, power)) => Some((number, power.parse().ok()?)),
        None => suffixes.iter().find_map(|&(end, power)| Some((text.strip_suffix(end)?, power))).or(Some((text, 0))),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_count as parse;

    #[test]
    fn every_spelling_gives_the_same_count() {
        for text in ["10000000", "10M", "10m", "1e7", "1E+07", "10_000_000", "10000k", "0.01G", "1.0e7", "100000000e-1"]
        {
            assert_eq!(parse(text), Ok(10_000_000), "{text}");
        }
        assert_eq!(parse("0"), Ok(0));
        assert_eq!(parse("2.5k"), Ok(2_500));
        assert_eq!(parse("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", "k", ".", "-5", "2.5", "1e-1", "1.2345k", "NaN", "inf", "1e", "1e3k", "1,000", "1.2.3", "１"]
        {
            assert!(parse(text).unwrap_err().contains("whole number"), "{text}");
        }
        for text in ["18446744073709551616", "2e19", "1e400"] {
            assert!(parse(text).unwrap_err().contains("64 bits"), "{text}");
        }
    }
}
