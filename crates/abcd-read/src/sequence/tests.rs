use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn parse_with_warnings(kind: Kind, bytes: impl AsRef<[u8]>) -> Result<(Vec<f64>, Vec<String>)> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut warnings = Vec::new();
    let values = read(file.path(), kind, &mut warnings)?;
    Ok((values, warnings))
}

fn parse(kind: Kind, bytes: impl AsRef<[u8]>) -> Result<Vec<f64>> {
    parse_with_warnings(kind, bytes).map(|(values, _)| values)
}

const FORMS: usize = 14;

/// The values as one program or another would write them.
fn written(form: usize, values: &[u32]) -> String {
    let rows = |row: fn(usize, u32) -> String| values.iter().enumerate().map(move |(at, &value)| row(at, value) + "\n");
    let table = |head: &str, row| head.to_owned() + &rows(row).collect::<String>();
    let joined = |separator: &str| values.iter().map(u32::to_string).collect::<Vec<_>>().join(separator);
    match form {
        0 => joined("\n"),
        1 => table("# made by hand\n\nDegrees of run 7\ndegree\n", |_, value| format!(" {value}.0  # one\n")),
        2 => table("", |_, value| format!("{:.18e}", f64::from(value))),
        3 => table(",0\n", |at, value| format!("{at},{value}")),
        4 => table("\"\",\"x\"\n", |at, value| format!("\"{}\",{value}", at + 1)),
        5 => table("\"x\"\n", |at, value| format!("\"{}\" {value}", at + 1)),
        6 => table("sep=;\nKnoten;Grad\n", |at, value| format!("{at};{value},0;\n;;")),
        7 => table(",node,Degree,colour\n", |at, value| format!("{at},{},{value},red", 7 * at + 3)),
        8 => table("name\tdegree\n", |at, value| format!("v{at}\t{value}")),
        9 => "vertex,degree\n".to_owned() + &rows(|at, value| format!("{at},{value}")).rev().collect::<String>(),
        10 => format!("degrees = [{}]\n", joined(", ")),
        11 => format!("[\n  {}\n]", joined(",\n  ")),
        12 => joined(" "),
        _ => joined(",0;"),
    }
}

fn saved(text: &str, encoding: usize, gzip: bool) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    let bytes: Vec<u8> = match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    };
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).unwrap();
    if gzip { encoder.finish().unwrap() } else { bytes }
}

fn ending() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["\n", "\r\n", "\r"][..])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_form_gives_the_clean_values(
        values in prop::collection::vec(0..2000u32, 2..150), form in 0..FORMS, ending in ending(), encoding in 0..5usize, gzip: bool,
    ) {
        let read = parse(Kind::Degree, saved(&written(form, &values).replace('\n', ending), encoding, gzip));
        prop_assert_eq!(read.map_err(|error| error.to_string()), Ok(values.into_iter().map(f64::from).collect()));
    }

    #[test]
    fn a_bad_value_is_refused_on_its_line(
        before in 0..150usize, ending in ending(),
        bad in prop::sample::select(&["-1", "NaN", "NA", "-inf", "2.5", "5x", "#N/A", "\"\"", "1e99", "2.000", "?"][..]),
    ) {
        let text = ["3\n".repeat(before), format!("{bad}\n4\n")].concat().replace('\n', ending);
        let line = Some(before as u64 + 1);
        prop_assert!(matches!(parse(Kind::Degree, text), Err(Error::Refused(fault)) if fault.line == line));
    }

    #[test]
    fn noise_is_refused_or_gives_valid_values(text in "([0-9]{1,3}|[-,;.\t \"#\\[\\]()=eé\r]|\n|degree){0,20}") {
        match parse(Kind::Size, text) {
            Ok(values) => prop_assert!(!values.is_empty() && values.iter().all(|size| *size >= 0.0 && size.fract() == 0.0)),
            Err(error) => prop_assert!(matches!(error, Error::Refused(_))),
        }
    }
}

#[test]
fn fractions_are_read_in_each_spelling() {
    for text in
        ["0,25\n0,5\n", "xi\n\"0,25\"\n\"0,5\"", "0,25;0,5", "c(.25, .5)", "[np.float64(0.25), np.float64(0.5)]"]
    {
        assert_eq!(parse(Kind::Xi, text).unwrap(), [0.25, 0.5], "{text}");
    }
}

#[test]
fn doubt_is_refused_with_its_line_and_cause() {
    for (text, message) in [
        ("1,2\n1,3\n2,3\n", ":2: the id 1 is repeated"),
        ("2,5\n7,5\n", ":1: has the id 2, but no row has 1"),
        ("5\n2,5\n", ":2: \"2,5\" is unlike the first row"),
        ("1;1,500\n2;7\n", ":1: \"1,500\" is ambiguous"),
        ("1,5\n2,\n", ":2: the value is missing"),
        ("1,5\n2,5\nTotal,10\n", ":3: \"Total\" is not an id"),
        ("vertex,degree\n1,\n2,\n", ":2: the value is missing"),
        ("vertex\n1\n2\n", ":2: has only the column that the header calls vertex"),
        ("name,degree\nA,\nB,2\nC,2\n", ":2: the value is missing"),
        ("name,degree\nA,two\nB,2\nC,2\n", ":2: \"two\" is not a degree"),
        ("name\tdegree\tage\nA\t\t30\nB\t2\t40\n", ":2: the value is missing"),
        ("degree\tage\n\t30\n2\t40\n", ":2: the value is missing"),
        ("name degree\nA\nB 2\nC 2\n", ":2: \"A\" is unlike"),
        ("Knoten;Grad\nA;\nB;2\nC;2\n", ":2: the value is missing"),
        ("name,degree\nA,2\nB,2,5\n", ":3: \"B,2,5\" is unlike"),
        ("name|degree\n#N/A|#N/A\nA|2\nB|2\n", ":2: \"#N/A\" is not a degree"),
        ("#NULL!\n2\n2\n", ":1: \"#NULL!\" is not a degree"),
        ("1 2 3\n4 5 6\n", ":1: has 3 columns"),
        ("degree,count\n1,50\n2,20\n", ":2: the header shows a table of counts"),
        ("[1, 2,\n3", ":2: the list is never closed"),
        ("[1 2 ... 8 9]", ":1: \"...\" is not a degree"),
        ("[(0, 5), (1, 3)]", ":1: \"(0\" is not a degree"),
        ("[1, 2]\n[3]", ":2: \"[3]\" follows the end"),
        ("1\n\0\0", ":2: holds a zero byte"),
        ("# nothing\n", ": holds no values"),
        (&"1".repeat(2 << 20), "has a line of over"),
        (&"\n".repeat(2 << 20), "lines in a row without a value"),
    ] {
        let error = parse(Kind::ExpectedDegree, text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let whole = saved("1\n2\n3\n", 0, true);
    assert!(parse(Kind::Degree, &whole[..whole.len() - 4]).unwrap_err().to_string().contains("cannot be read"));
}

#[test]
fn a_header_is_trusted_and_other_columns_are_ignored() {
    for text in [
        "name,degree,note\nA,2,\nB,4,x\nC,3,\n",
        "name,degree,note\nA,2\nB,4,high degree\nC,3\n",
        "name,note,degree\nA,,2\nB,item #1,4\n,,3\n",
        "note,name,degree\n,A,2\nx,B,4\n,C,3\n",
        ",name,degree,note\n0,A,2,\n1,B,4,\n2,C,3,\n",
        "degree,age\n2,30\n4,\n3,30\n",
        "degree,community\n2,1\n4,1\n3,2\n",
        "Degrees, by name\nname,degree,weighted degree\n---,---,---\nA,2,7\nB,4,\nC,3,9\n",
        "name,degree\nA,,2\nlong name,4\nC,,3\n".replace(',', "\t").as_str(),
        ",0\n0,2\n1,4\n2,3\n",
        ",0\na,2\nb,4\nc,3\n",
        "| degree |\n| --- |\n| 2 |\n| 4 |\n| 3 |\n",
        "| name | degree |\n| --- | --- |\n| a | 2 |\n| b | 4 |\n| c | 3 |\n",
    ] {
        for separator in [",", ";", "\t"] {
            let text = text.replace(',', separator);
            assert_eq!(parse_with_warnings(Kind::Degree, &text).unwrap(), (vec![2.0, 4.0, 3.0], vec![]), "{text}");
        }
    }
}

#[test]
fn what_may_be_misread_is_warned_of() {
    let long = format!("name,degree\n{}#python,2\n", "A,3\n".repeat(100));
    for (text, values, warning) in [
        (
            "name,degree\n#a,2\nB,3\n%c,2\nD,4\n",
            &[3.0, 4.0][..],
            "line 2 of the degrees (and 1 more) is skipped as a comment",
        ),
        (&long, &[3.0; 100], "line 102 of the degrees is skipped as a comment"),
        ("0\n3\n3\n", &[0.0, 3.0, 3.0], "may be pandas' header"),
        ("0,1\n1,2\n2,2\n", &[1.0, 2.0, 2.0], "line 1 of the degrees is read as a row, but may be pandas' header"),
        ("node,0\na,2\nb,2\n", &[0.0, 2.0, 2.0], "may be pandas' header"),
        ("#a,2 # ok\nb,2\nc,3\n", &[2.0, 3.0], "line 1 of the degrees is skipped as a comment"),
        ("10.000\n2.000\n", &[10.0, 2.0], "thousands"),
        ("A,\nB,2\nC,3\n", &[2.0, 3.0], "line 1 of the degrees is skipped as a title"),
        ("degree\ntwo\n2\n3\n", &[2.0, 3.0], "line 2 of the degrees is skipped as a title"),
        ("name,degree\nA,2\nB,3\nTotal,5\n", &[2.0, 3.0, 5.0], "total"),
        ("3\n2\n1\n1\n", &[3.0, 2.0, 1.0, 1.0], "line 1 of the degrees is read as a value, but may count"),
        ("4 2 1 1 2", &[4.0, 2.0, 1.0, 1.0, 2.0], "may count"),
        ("degree\n2\n1\n2\n5\n", &[2.0, 1.0, 2.0, 5.0], "line 5 of the degrees is read as a row, but may be a footer"),
        ("A,2\nB,1\nC,2\nSumme,5\n", &[2.0, 1.0, 2.0, 5.0], "footer"),
        ("A,2\nB,1\nC,2\nn,3\n", &[2.0, 1.0, 2.0, 3.0], "footer"),
        ("A 2\nB 1\nC 2\n\nSeite 1\n", &[2.0, 1.0, 2.0, 1.0], "line 5 of the degrees is read as a row"),
        ("A,2\nB,2\nMean degree,2\n", &[2.0; 3], "footer"),
        ("Ann A #N/A\nB 2\nC 3\n", &[2.0, 3.0], "line 1 of the degrees is skipped as a title"),
        ("degree,rank\n2,2\n3,1\n", &[3.0, 2.0], "line 2 of the degrees is moved"),
        ("degree,vertices\n1,50\n2,20\n3,20\n", &[1.0, 2.0, 3.0], "counts"),
    ] {
        let (read, warnings) = parse_with_warnings(Kind::Degree, text).unwrap();
        assert_eq!(read, values, "{text}");
        assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{text}: {warnings:?}");
    }
    for text in [
        "degree\n0\n3\n",
        "# run 7\n# 2\n1 5\n2 3\n",
        "# name,degree\nA,2\nB,3\n",
        "2.000\n0.500\n",
        "3\n3\n3\n3\n",
        "degree\n3\n2\n2\n1\n",
    ] {
        assert_eq!(parse_with_warnings(Kind::ExpectedDegree, text).unwrap().1, [""; 0], "{text}");
    }
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn an_array_of_any_number_type_is_read() {
    for (code, little_endian) in [
        ("u1", &[100][..]),
        ("i2", &100i16.to_le_bytes()),
        ("u4", &100u32.to_le_bytes()),
        ("i8", &100i64.to_le_bytes()),
        ("f2", &0x5640u16.to_le_bytes()),
        ("f4", &100f32.to_le_bytes()),
        ("f8", &100f64.to_le_bytes()),
    ] {
        let big_endian: Vec<_> = little_endian.iter().rev().copied().collect();
        for (order, item, shape) in [('<', little_endian, "(2,)"), ('>', &big_endian, "(2, 1)")] {
            let file = npy(&format!("{order}{code}"), shape, &item.repeat(2));
            assert_eq!(parse(Kind::Degree, file).unwrap(), [100.0; 2], "{order}{code}");
        }
    }
}

#[test]
fn a_bad_array_is_refused_with_its_cause() {
    for (file, cause) in [
        (npy("|i1", "(2,)", &[1, 0xff]), "-1, at index 1, is not a degree"),
        (npy("|u1", "(2, 2)", &[1; 4]), "has the shape [2, 2]"),
        (npy("|u1", "(1000000000,)", &[1]), "cut short"),
        (npy("|u1", "(1000000000000000,)", &[1]), "the limit is"),
        (npy("|u1", "(99999999999, 99999999999)", &[1]), "too large"),
        (npy("|u1", "(1,)", &[1, 1]), "bytes after"),
        (npy("|u1", "(0,)", &[]), "holds no values"),
        (npy("|O", "(1,)", &[1]), "dtype \"|O\""),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "header claims 4294967295 bytes"),
    ] {
        let error = parse(Kind::Degree, file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn repeated_ids_are_refused_before_the_end_of_a_long_file() {
    let text = "1\t2\n2\t2\n".repeat(50_000) + "\0";
    let error = parse(Kind::Degree, text).unwrap_err().to_string();
    assert!(error.contains("the id 1 is repeated, as early as line 5"), "{error}");
}

#[test]
fn rows_without_a_cell_are_read_or_refused() {
    for text in crate::table::texts_with_hollow_rows() {
        assert!(matches!(parse(Kind::Size, &text), Ok(_) | Err(Error::Refused(_))), "{text:?}");
    }
}

#[test]
fn a_table_of_both_degrees_gives_each_its_own_column() {
    for table in [
        "node,in_degree,out_degree\n1,4,7\n2,5,8\n",
        "out_degree,in_degree\n7,4\n8,5\n",
        "Id,Degree,indegree,outdegree\n1,11,4,7\n2,13,5,8\n",
        "in\tout\n4\t7\n5\t8\n",
    ] {
        assert_eq!(parse(Kind::InDegree, table).unwrap(), [4.0, 5.0], "{table}");
        assert_eq!(parse(Kind::OutDegree, table).unwrap(), [7.0, 8.0], "{table}");
    }
    // The other degrees could pass for the rows' numbers.
    assert_eq!(
        parse_with_warnings(Kind::InDegree, "in_degree,out_degree\n0,2\n3,1\n").unwrap(),
        (vec![0.0, 3.0], vec![])
    );
    assert_eq!(parse(Kind::InDegree, "node,degree,community\n1,4,1\n2,5,1\n").unwrap(), [4.0, 5.0]);
}
