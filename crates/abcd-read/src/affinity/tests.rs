use abcd_core::Parameters;
use abcd_core::internal::ParametersInternals as _;

use super::*;
use crate::clustering::Listing;

/// The rows under the graph's numbers, and the warnings.
fn resolved(text: &str, builder: Builder) -> Result<(Vec<AffinityRow>, String), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let builder = Affinity::read(file.path()).and_then(|affinity| affinity.give_to(builder, 1));
    let parameters = builder.map_err(|error| error.to_string())?.build().map_err(|error| error.to_string())?;
    Ok((parameters.affinity().unwrap().to_vec(), parameters.warnings().join("\n")))
}

fn sizes() -> Builder {
    Parameters::builder().degrees(vec![2.0; 60]).sizes(vec![10, 30, 20])
}

#[test]
fn rows_read_back_from_the_ways_in_which_they_are_saved() {
    for text in [
        "1 2 4\n2 3 0.5\n",
        "\u{feff}1\t2\t4\r\n\r\n# checked\r\n3\t2\t5e-1",
        "1.000e+00 2.000e+00 4.000e+00\n2.000e+00 3.000e+00 5.000e-01\n",
        "a;b;w\n1;2;4\n2;3;0,5\n",
        ",source,target,weight\n0,1,2,4\n1,2,3,0.5\n",
        ",0,1,2\n0,1,2,4\n1,2,3,0.5\n",
        "weight,from,to,note\n4,1,2,x\n0.5,2,3,\n",
        "\"r\" \"s\" \"m\"\n\"1\" 1 2 4\n\"2\" 2 3 0.5\n",
        "(1, 2, 4)\n(2, 3, 0.5)\n",
        "1 2 2\n2 1 2\n2 3 0.25\n3 2 0.25\n1 3 0\n3 1 0\n",
    ] {
        assert_eq!(resolved(text, sizes()), Ok((vec![(0, 1, 0.5), (0, 2, 4.0)], String::new())), "{text:?}");
    }
}

#[test]
fn a_point_that_may_separate_thousands_is_doubted() {
    assert!(resolved("1 2 1.200\n2 3 950\n", sizes()).unwrap().1.contains("\"1.200\" was read as a decimal"));
    assert_eq!(resolved("1 2 1.200\n2 3 950\n1 3 0.5\n", sizes()).unwrap().1, "");
}

#[test]
fn a_fault_is_refused_at_its_line() {
    for (text, cause) in [
        ("1 2 1\n\n0 1 1\n", ":3: names community 0, and the 3 sizes are counted from 1"),
        ("1 2 1\n-1 1 1\n", ":2: names community \"-1\""),
        ("1 2 1\n2 3 -1\n", ":2: \"-1\" is not a weight"),
        ("1,2,1\n2,3,\n", ":2: \"2,3,\" lacks"),
        ("1,2,1\n2,3,0,5\n", ":2: \"2,3,0,5\" has 4 cells"),
        ("1;2;1,500\n", "is ambiguous"),
        ("1;2;1.500\n2;3;0,5\n", "ambiguous beside decimal commas"),
        ("1 2\n2 3\n", "has 2 columns"),
        ("0 1 1 0\n1 0 0 1\n", "a matrix needs a row for each entry"),
        ("# nothing\n", "holds no rows"),
    ] {
        let error = resolved(text, sizes()).unwrap_err();
        assert!(error.contains(cause), "{text:?}: {error}");
    }
}

#[test]
fn communities_go_by_the_labels_of_the_membership() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let labels = ["law", "fine art", "fine art", "fine art", "7", "7", "-1", "-1"];
    let rows: String = labels.iter().zip(1..).map(|(label, vertex)| format!("{vertex},{label}\n")).collect();
    std::fs::write(&file, format!("vertex,label\n{rows}")).unwrap();
    let builder =
        Listing::read_membership(file.path()).unwrap().give_to(Parameters::builder().degrees(vec![1.0; 8])).unwrap();
    let (rows, _) = resolved("law,fine art,1\n007,-1,2\noutliers,law,3\n", builder.clone()).unwrap();
    assert_eq!(rows, [(0, 2, 2.0), (0, 3, 3.0), (1, 3, 1.0)]);
    assert!(resolved("law,arts,1\n", builder).unwrap_err().contains("\"arts\", which is not a label"));
}
