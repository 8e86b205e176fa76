//! `START:STOP:STEP`, worked out in decimal so that three steps of 0.1 give exactly 0.3.

const FORM: &str = "a range is START:STOP:STEP, such as 0.1:0.9:0.1 or 10k:50k:10k";
/// Two numbers of this many digits can be added in an `i128`.
const MAX_DIGITS: u32 = 36;

/// The values `(start + i·step) / 10^places`, for i below `count`.
pub(crate) struct Range {
    start: i128,
    step: i128,
    places: u32,
    pub count: u128,
}

impl Range {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let parts: Vec<_> = text.split(':').map(decimal).collect::<Option<_>>().ok_or(FORM)?;
        let parts: [_; 3] = parts.try_into().map_err(|_| FORM)?;
        let places = parts.iter().map(|&(_, power)| (-power).max(0)).max().unwrap_or(0);
        let scaled = parts.map(|(digits, power)| {
            let value = digits.checked_mul(10i128.checked_pow((power + places) as u32)?)?;
            (value.unsigned_abs() < 10u128.pow(MAX_DIGITS) && places as u32 <= MAX_DIGITS).then_some(value)
        });
        let [Some(start), Some(stop), Some(step)] = scaled else {
            return Err("its numbers have too many digits; list the values as A,B,C");
        };
        if step == 0 || (stop - start).signum() == -step.signum() {
            return Err("its step never leads from its start to its stop; a range is START:STOP:STEP");
        }
        Ok(Self { start, step, places: places as u32, count: ((stop - start) / step) as u128 + 1 })
    }

    pub fn value(&self, index: u128) -> String {
        let value = self.start + index as i128 * self.step;
        let unit = 10u128.pow(self.places);
        let sign = if value < 0 { "-" } else { "" };
        let size = value.unsigned_abs();
        let text = format!("{sign}{}.{:02$}", size / unit, size % unit, self.places as usize);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// A number as its digits and the power of ten that they are multiplied by.
fn decimal(text: &str) -> Option<(i128, i32)> {
    let text = text.trim().replace('_', "").to_ascii_lowercase();
    let (number, power) = abcd_core::internal::split_power(&text)?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let places = i16::try_from(fraction.len()).ok().filter(|_| fraction.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some(([whole, fraction].concat().parse().ok()?, i32::from(power) - i32::from(places)))
}

#[cfg(test)]
mod tests {
    use super::Range;

    #[test]
    fn ranges_are_exact_and_include_a_stop_that_they_reach() {
        for (text, values) in [
            ("0.1:0.4:0.1", "0.1 0.2 0.3 0.4"),
            ("0:1:.35", "0 0.35 0.7"),
            ("10k:3e4:10_000", "10000 20000 30000"),
            ("0.5:-0.5:-0.5", "0.5 0 -0.5"),
            ("2:2:1", "2"),
        ] {
            let range = Range::parse(text).unwrap();
            assert_eq!((0..range.count).map(|index| range.value(index)).collect::<Vec<_>>().join(" "), values);
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["1:2", "1:2:3:4", "::", "0:1:0", "1:0:1", "0:1:-1", "0:inf:1", "0:1:1e-300", "0:1e99:1", "0:1:.-1"]
        {
            assert!(Range::parse(text).is_err(), "{text}");
        }
    }
}
