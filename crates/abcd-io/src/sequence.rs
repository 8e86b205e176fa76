//! Sequence files: one value a line. Blank lines and the spaces around a value are ignored.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use crate::error::{Error, Result, excerpt};

/// Far more than any number needs. Without a limit, a file with no line ends would be read whole.
const MAX_LINE: u64 = 4096;

pub(crate) fn degrees(path: &Path) -> Result<Vec<f64>> {
    read(path, "a degree (a number, 0 or more)", |value| (value >= 0.0).then_some(value))
}

pub(crate) fn sizes(path: &Path) -> Result<Vec<u64>> {
    read(path, "a community size (a whole number of vertices)", |value| {
        ((0.0..=abcd_core::MAX_VERTICES as f64).contains(&value) && value.fract() == 0.0).then_some(value as u64)
    })
}

pub(crate) fn xi(path: &Path) -> Result<Vec<f64>> {
    read(path, "a value of xi (a number from 0 to 1)", |value| (0.0..=1.0).contains(&value).then_some(value))
}

/// The finite number that these bytes spell.
pub(crate) fn number(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

fn read<T>(path: &Path, expected: &str, accept: impl Fn(f64) -> Option<T>) -> Result<Vec<T>> {
    let unreadable = |error| Error::refused(path, None, format!("cannot be read: {error}"));
    let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(unreadable)?);
    let (mut values, mut bytes) = (Vec::new(), Vec::new());
    for line in 1.. {
        let refused = |cause: &str| Error::refused(path, Some(line), cause);
        bytes.clear();
        match file.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut bytes).map_err(unreadable)? as u64 {
            0 => break,
            1..=MAX_LINE => {}
            _ => return Err(refused(&format!("the line is longer than {MAX_LINE} bytes; put one value on each line"))),
        }
        let text = bytes.trim_ascii();
        if text.is_empty() {
            continue;
        }
        let Some(value) = number(text).and_then(&accept) else {
            return Err(refused(&format!("{} is not {expected}; put one on each line", excerpt(text))));
        };
        values.try_reserve(1).map_err(|_| refused("the values do not fit in memory"))?;
        values.push(value);
    }
    if values.is_empty() {
        return Err(Error::refused(path, None, format!("holds no values; each line needs {expected}")));
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse<T>(reader: fn(&Path) -> Result<Vec<T>>, text: &[u8]) -> Result<Vec<T>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        reader(file.path())
    }

    fn refused_line<T: std::fmt::Debug>(reader: fn(&Path) -> Result<Vec<T>>, text: &[u8]) -> Option<u64> {
        match parse(reader, text) {
            Err(Error::Refused(violation)) => violation.line,
            other => panic!("not refused: {other:?}"),
        }
    }

    #[test]
    fn reads_one_value_a_line() {
        assert_eq!(parse(degrees, b"3\r\n\n 2.5 \n0").unwrap(), [3.0, 2.5, 0.0]);
        assert_eq!(parse(sizes, b"5.000e+01\n7\n").unwrap(), [50, 7]);
    }

    #[test]
    fn names_the_line_of_a_bad_value() {
        for bad in [&b"-1"[..], b"NaN", b"inf", b"3 4", b"\xff\xfe", &[b'1'; 5_000]] {
            assert_eq!(refused_line(degrees, &[b"3\n\n", bad, b"\n4\n"].concat()), Some(3));
        }
        assert_eq!(refused_line(sizes, b"5\n2.5\n"), Some(2));
        assert_eq!(refused_line(sizes, b"1e30\n"), Some(1));
        assert_eq!(refused_line(xi, b"0.5\n20\n"), Some(2));
        assert_eq!(refused_line(xi, b"\n"), None);
    }
}
