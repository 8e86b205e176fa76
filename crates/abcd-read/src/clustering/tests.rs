use std::io::Write;

use abcd_core::internal::CommunitiesInternals as _;

use super::*;
use crate::identity::Frame;

const FROM_1: Frame = Frame { vertices: 6, first_id: Some(1) };

/// Each vertex's clusters, numbered by their first vertex, and the notes.
fn read_as(bytes: &[u8], reading: Reading, frame: Frame) -> Result<(Vec<Vec<usize>>, String)> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let mut notes = Vec::new();
    let clusters = Listing::read(file.path(), reading, None, &())?.place(frame, &mut notes)?;
    let mut seen = Vec::new();
    let mut number = |label: &u32| {
        if !seen.contains(label) {
            seen.push(*label);
        }
        seen.iter().position(|other| other == label).unwrap()
    };
    let mut lists: Vec<Vec<usize>> =
        (0..clusters.vertex_count()).map(|vertex| clusters.of(vertex).iter().map(&mut number).collect()).collect();
    lists.iter_mut().for_each(|list| list.sort_unstable());
    Ok((lists, lines(&notes)))
}

fn lines(notes: &[abcd_base::message::Message]) -> String {
    notes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

fn read(text: &str) -> Result<(Vec<Vec<usize>>, String)> {
    read_as(text.as_bytes(), Reading::default(), FROM_1)
}

const FORMS: &[&str] = &[
    "4\n4\n4\n9\n9\n0\n",
    "4.0\n4.0\n4.0\n9.0\n9.0\n0.0",
    "cluster\nb\nb\nb\nc\nc\na\n",
    "*Vertices 6\n1\n1\n1\n2\n2\n3\n",
    "6\t3\n1\t1\n2\t1\n3\t1\n4\t2\n5\t2\n",
    "node_id,cluster_id\n1,c1\n2,c1\n3,c1\n4,c2\n5,c2\n6,c3\n",
    "cluster;vertex\n1;1\n1;2\n1;3\n2;4\n2;5\n3;6\n",
    ",node,degree,community\n0,1,9,7\n1,2,9,7\n2,3,9,7\n3,4,9,8\n4,5,9,8\n5,6,9,9\n",
    "1\tRed Sox\n2\tRed Sox\n3\tRed Sox\n4\tRed Wings\n5\tRed Wings\n6\tRéd\n",
    "\"1\",\"a, b\"\n\"2\",\"a, b\"\n\"3\",\"a, b\"\n\"4\",\"a\"\n\"5\",\"a\"\n\"6\",\"b\"\n",
    "1\t[2]\n2\t[2]\n3\t[2]\n4\t[3]\n5\t[3]\n6\t[4]\n",
    "# v2.8\n# node_id module flow\n1 1 0.2\n2 1 0.2\n3 1 0.1\n4 2 0.1\n5 2 5e-05\n6 3 0\n",
    "# state_id module flow node_id\n11 1 0.2 1\n12 1 0.2 2\n13 1 0.1 3\n14 2 0.1 4\n15 2 0.1 5\n16 3 0 6\n",
    "# path flow name node_id\n1:1:1 0.2 \"a b\" 1\n1:1:2 0.2 \"2\" 2\n1:2:1 0.1 \"3\" 3\n2:1 0.1 \"4\" 4\n2:2 0.1 \"5\" 5\n3:1 0 \"6\" 6\n*Links undirected\n1 2 0.1\n",
    "1 2 3\n4 5\n6\n",
    "6\n\n4\t5\t\n1\t2\t3\t\n",
    "circle0\t1\t2\t3\ncircle1\t4\t5\ncircle2\t6\n",
    "Category:A; 1 2 3\nCategory:B; 4 5\nCategory:C; 6\n",
    "0: 1 2 3\n1: 4 5\n2: 6\n",
    "1:4\n2:4\n3:4\n4:9\n5:9\n6:0\n",
    "part,node\n4,1\n4,2\n4,3\n9,4\n9,5\n0,6\n",
    ",node,part\n0,1,4\n1,2,4\n2,3,4\n3,4,9\n4,5,9\n5,6,0\n",
    "{1, 2, 3}\n{4, 5}\n{6}\n",
    "#module 0 size: 3 bs: 0.1\n1 2 3 \n#module 1 size: 2 bs: 0.1\n4 5 \n#module 2 size: 1 bs: 1\n6 \n",
    "graph [ node [ id 1 value \"l\" ] node [ id 2 value \"l\" ] node [ id 3 value \"l\" ]\n node [ id 4 value 1 ] node [ id 5 label \"a\n]\" value 1 ] node [ id 6 value 2 ] ]",
    "\"node\" \"community\"\n\"1\" 6 3\n\"2\" 1 1\n\"3\" 2 1\n\"4\" 3 1\n\"5\" 4 2\n\"6\" 5 2\n",
    "node community\n1 6 3\n2 1 1\n3 2 1\n4 3 1\n5 4 2\n6 5 2\n",
    "\"x\"\n\"1\" a\n\"2\" a\n\"3\" a\n\"4\" b\n\"5\" b\n\"6\" c\n",
    "\tcluster\n6\t3\n1\t1\n2\t1\n3\t1\n4\t2\n5\t2\n",
    "node,0\n6,3\n1,1\n2,1\n3,1\n4,2\n5,2\n",
    "x,y,cluster\n0.5,1.5,7\n0.1,1,7\n0,0,7\n1,2.5,8\n1,1,8\n2,2,9\n",
    "My clusters, run 7\n\nnode;cluster\n---;---\n1;1\n2;1\n3;1\n4;2\n5;2\n6;3\n",
    "1\ta\t4;\n2\tb\t4;\n3\tc\t4;\n4\td\t9;\n5\te\t9;\n6\tf\t0;\n",
    "node_id\tfeature\tlabel\n1\t0,1\t4\n2\t1,1\t4\n3\t0,0\t4\n4\t0,1\t9\n5\t0,1\t9\n6\t1,0\t0\n",
    "# index, name, groups, _pos\n0,1,4,\"array([0.5, 1])\"\n1,2,4,\"[1, 2]\"\n2,3,4,x\n3,4,9,x\n4,5,9,x\n5,6,0,x\n",
    "path,flow,name,node_id\n1:1,0.2,\"a\",1\n1:2,0.2,\"b\",2\n1:3,0.1,\"c\",3\n2:1,0.1,\"d\",4\n2:2,0.1,\"e\",5\n3:1,0,\"f\",6\n",
    "# path flow name node_id\n1:1 0.2 \"1\" 6\n1:2 0.2 \"2\" 5\n1:3 0.1 \"3\" 4\n2:1 0.1 \"4\" 3\n2:2 0.1 \"5\" 2\n3:1 0 \"6\" 1\n",
    "# path flow name state_id node_id layer_id\n1:1 0.2 \"a\" 7 1 1\n1:2 0.2 \"b\" 8 2 1\n1:3 0.1 \"c\" 9 3 2\n2:1 0.1 \"d\" 3 4 1\n2:2 0.1 \"e\" 2 5 2\n3:1 0 \"f\" 1 6 1\n3:2 0 \"f\" 4 6 2\n",
    "Community 1: 1 2 3\nCommunity 2: 4 5\nCommunity 3: 6\n",
    "Cluster 1 (3 nodes): [1, 2, 3]\nCluster 2 (2 nodes): [4, 5]\nCluster 3 (1 nodes): [6]\n",
    "Community 1 1 2 3\nCommunity 2 4 5\nCommunity 3 6\n",
    "7\t1 2 3\n8\t4 5\n9\t6\n",
    "3 1 2 3\n2 4 5\n1 6\n",
    "cluster,size,members\n7,3,\"[1, 2, 3]\"\n8,2,\"[4, 5]\"\n9,1,[6]\n",
    "Cluster,P-value,Members\n1,0.000,1 2 3\n2,0.000,4 5\n3,0.000,6\n",
    "class,label,members\nx,a,1 2 3\nx,b,4 5\nx,c,6\n",
    "node,cluster_strength,part\n1,0.5,4\n2,0.5,4\n3,1,4\n4,1,9\n5,0.5,9\n6,1,0\n",
    "Id,Label,side\n1,Ann,l\n2,Bo,l\n3,Cy,l\n4,Di,r\n5,Ed,r\n6,Flo,m\n",
    "*Partition sides\n*Vertices 6\n1\n1\n1\n2\n2\n3\n*Vector ages\n*Vertices 6\n0.5\n1\n1\n2\n2\n3\n",
    "community,node\n7,1\n7,2\n7,3\n8,4\n8,5\n9,6\n",
    "1:0.6 2:1.0 3:0.5\n4:0.6 5:0.5 1:0\n6:1\n",
    "1 7:0.6\n2 7:1.0\n3 7:0.5\n4 8:0.5 7:0\n5 8:1\n6 9:1\n",
    "1,2,3\n4,5,\n6,,\n",
    "Communities found\n1 2 3\n4 5\n6\n",
    "My results, 2024\n\ncommunity\n1\n1\n1\n2\n2\n3\n",
    "A report\t\n\t\n1\t1\n2\t1\n3\t1\n4\t2\n5\t2\n6\t3\n",
    "Mr. Hi\nMr. Hi\nMr. Hi\nthe Officer\nthe Officer\nnew\n",
    "frozenset({1, 2, 3})\nfrozenset({4, 5})\nfrozenset({6})\n",
    "graph [ node [ id 0 label \"6\" gt 2 ] node [ id 1 label \"1\" gt 0 ] node [ id 2 label \"2\" gt 0 ]\n node [ id 3 label \"3\" gt \"_networkx_list_start\" gt 0 ] node [ id 4 label \"4\" gt 1 ] node [ id 5 label \"5\" gt 1 ] ]",
];

#[test]
fn every_form_gives_the_same_clusters_however_it_is_saved() {
    for text in FORMS {
        let utf16 = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let latin = encoding_rs::WINDOWS_1252.encode(text).0.to_vec();
        let ends = ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end).into_bytes());
        for bytes in ends.into_iter().chain([utf16, gzip.finish().unwrap(), latin]) {
            let (lists, _) =
                read_as(&bytes, Reading::default(), FROM_1).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(lists, [[0], [0], [0], [1], [1], [2]], "{text:?}");
        }
    }
}

#[test]
fn covers_and_unlisted_vertices_are_kept() {
    let expected = [vec![0], vec![0, 1], vec![1], vec![], vec![0], vec![1]];
    for text in [
        "1 7\n2 7\n2 8\n3 8\n4 -1\n5 7\n6 8\n",
        "1\t[1]\n2\t[1, 2]\n3\t[2]\n4\t[]\n5\t[1]\n6\t[2]\n",
        "1\t1\n2\t1 2\n3\t2\n5\t1\n6\t2\n",
        "1 2 5\n2 3 6\n",
        "1 7:1.0\n2 7:0.5 8:0.5\n3 8:1\n5 7:1\n6 8:1\n",
        "node,clusters\n1,['a']\n2,\"['a', 'b']\"\n3,['b']\n4,[]\n5,['a']\n6,['b']\n",
        "graph [ node [ id 1 value 7 ] node [ id 2 value 7 value 8 ] node [ id 3 value 8 ] node [ id 4 ] node [ id 5 value 7 ] node [ id 6 value 8 ] ]",
        "c1\t1\nc1\t2\nc1\t5\nc2\t2\nc2\t3\nc2\t6\n",
        "v,label\n1,a\n2,a\n2,b\n3,b\n4,\n5,a\n6,b\n",
    ] {
        assert_eq!(read(text).unwrap().0, expected, "{text:?}");
    }
}

#[test]
fn every_guess_is_noted() {
    for (text, note) in [
        ("7\n4\n4\n4\n9\n9\n0\n", "the first was dropped"),
        ("0 7\n1 4\n2 4\n3 4\n4 9\n5 9\n6 0\n", "so 0 was dropped"),
        ("0 4\n1 4\n2 4\n3 9\n4 9\n5 0\n", "count from 0, and the graph's from 1"),
        ("4 1\n4 2\n4 3\n9 4\n9 5\n0 6\n", "a label and then a vertex"),
        ("1 4 1\n2 4 1\n3 4 2\n4 9 3\n5 9 3\n6 0 4\n", "further columns"),
        ("1 1 2 3\n2 4 5\n3 6\n", "its cluster's name"),
        ("[4, 4, 4, 9, 9, 0]", "read as labels"),
        ("Id,Label,modularity_class\n1,a,4\n2,b,4\n3,c,4\n4,d,9\n5,e,9\n6,f,0\n", "column 3 (\"modularity_class\")"),
        ("node,cluster_size,cluster_id\n1,3,4\n2,3,4\n3,3,4\n4,3,9\n5,3,9\n6,3,0\n", "column 3 (\"cluster_id\")"),
        (",0,1\n0,1,4\n1,2,4\n2,3,4\n3,4,9\n4,5,9\n5,6,0\n", "column 2 (\"0\") was read as the vertex"),
        ("0,1\n0,4\n1,4\n2,4\n3,9\n4,9\n5,0\n", "pandas' header"),
    ] {
        let (lists, notes) = read(text).unwrap();
        assert_eq!(lists, [[0], [0], [0], [1], [1], [2]], "{text:?}");
        assert!(notes.contains(note), "{text:?}: {notes}");
    }
    assert!(read("1 1\n2 1\n5 2\n").unwrap().1.contains("neither 0 nor 6"));
    assert!(read("1\n2\n3\n4\n5\n6\n").unwrap().1.contains("no two vertices share"));
    assert!(read("1 [1, 2, 3]\n2 [3, 5, 6]\n").unwrap().1.contains("more clusters than vertices"));
    assert!(read("#1 a\n2 a\n3 a\n6 b\n").unwrap().1.contains("line 1, \"#1 a\", looks like a row"));
    assert!(read("a\nb\na|b\na\nb\nb\n").unwrap().1.contains("\"a|b\" was read as one label"));
    assert!(read("1 2\n  3\n4 5 6\n").unwrap().1.contains("indented"));
    assert_eq!(read(FORMS[4]).unwrap().1, "");
}

#[test]
fn a_file_that_cannot_belong_to_the_graph_is_refused_with_its_line() {
    for (text, message) in [
        ("1\n1\n2\n", ": has 3 labels, and the graph has 6"),
        ("# c\n1 1\n\n2 1\n7 2\n", ":5: 7 is not one of the 6 vertices"),
        ("0 1\n3 1\n6 2\n", ":3: 6 is not one of the 6 vertices, counted from 0"),
        ("node,community\n1,1\n2,1\nnode,community\n3,2\n", ":4: repeats the header"),
        ("node,community\na,1\nb,1\nnode,community\nc,2\n", ":4: repeats the header"),
        ("who,club\n1,1\n2,1\nwho,club\n3,2\n", ":4: repeats the header"),
        ("6\n1 1\n2 1\n3 1\n4 2\n5 2\n6 2\n", ":1: is a count of the rows"),
        ("1: 1 1\n2: 2 1\n3: 3 1\n4: 4 2\n5: 5 2\n6: 6 2\n", ":1: numbers its lines"),
        ("1 2\n3\n4 5 6\n\n1 2 3\n4 5 6\n", ":5: starts a second level"),
        ("1 0.5\n2 0.5\n3 0.25\n", "has fractions such as \"0.25\" where the labels were sought; give --column"),
        ("node,value\n1,0.5\n2,0.5\n3,1\n", "has fractions"),
        ("0.5\n0.5\n0.5\n1\n1\n0.1\n", "has fractions"),
        ("Id,Label,side,sex\n1,Ann,l,f\n2,Bo,l,m\n3,Cy,r,m\n", "any of \"side\", \"sex\"; give --column"),
        ("graph [ node [ id 1 value 0.5 ] node [ id 2 value 0.5 ] ]", "give --column"),
        ("1 2 3\n4 x\n", ":2: \"x\" is not one of"),
        ("1 2\n3 4\n5 6\n", "give --form pairs or --form sets"),
        ("[[1, 2], [3]]", ":1: is JSON"),
        ("((1:0.1,2:0.2):0.3,(3:0.1));", "Newick"),
        ("Clustering with 6 elements and 2 clusters\n[0] 0, 2,\n    4\n[1] 1, 3, 5\n", "as igraph prints it"),
        (" [1] 1 1 1 2\n [5] 2 3\n", "as R or igraph prints it"),
        ("[0 0 0 1\n 1 2]\n", "wrapped"),
        ("5 5 5 2\n2 2 3\n", "wrapped list of labels"),
        ("1, 2,\n3, 4, 5\n6\n", ":1: ends in a comma"),
        ("1 0 0\n1 0 0\n1 0 0\n0 1 0\n0 1 0\n0 0 1\n", "as a matrix"),
        ("0.9 0.1\n0.8 0.2\n0.1 0.9\n", "a matrix of shares"),
        ("Community 1\n1 2 3\nCommunity 2\n4 5 6\n", ":1: is a title between"),
        ("0 0\n1 0\n2 1\n3 1\n4 2\n5 2\n0 0\n1 0\n2 1\n", ":7: starts a second level"),
        ("name,cluster,note\n1,a,x\nSmith, J,b,x\n", ":3: \"Smith, J,b,x\" has more cells"),
        ("1,\"a\nb\"\n2,c\n", "cannot span lines"),
        ("1 1 0.5\n2 1 0.5\n3\n", ":3: \"3\" has no column 2"),
        ("1\n\0\n", ":2: holds a zero byte"),
        ("# nothing\n", "has no rows"),
        ("graph [ node [ id 1 ", "cut short"),
        (&"1".repeat(2 << 20), "has a line of over"),
        (&"\n".repeat(1 << 14), "in a row that hold nothing"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn flags_settle_what_the_content_cannot() {
    let with = |form, first_id, text: &str| read_as(text.as_bytes(), Reading { form, first_id }, FROM_1).unwrap().0;
    assert_eq!(with(Some(Form::Sets), None, "1 2\n3 4\n5 6\n"), [[0], [0], [1], [1], [2], [2]]);
    assert_eq!(with(Some(Form::Labels), None, "a b\na b\na b\na c\na c\nd\n"), [[0], [0], [0], [1], [1], [2]]);
    assert_eq!(
        with(Some(Form::Sets), None, "cluster,nodes\n0,\"1 2 3\"\n1,\"4 5 6\"\n"),
        [[0], [0], [0], [1], [1], [1]]
    );
    assert_eq!(with(None, Some(0), "1 7\n2 7\n")[..3], [vec![], vec![0], vec![0]]);
}

fn listing_by(text: &str, reading: Reading, column: Option<&str>) -> Listing {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    Listing::read(file.path(), reading, column, &()).unwrap()
}

fn read_column(text: &str, form: Option<Form>, column: &str) -> Listing {
    listing_by(text, Reading { form, first_id: None }, Some(column))
}

#[test]
fn a_column_is_chosen_by_its_name_or_its_number() {
    let sets = Some(Form::Sets);
    for (text, form, column) in [
        ("1 0 4\n2 0 4\n3 1 4\n4 1 9\n5 0 9\n6 0 0\n", None, "3"),
        ("4 0 1\n4 0 2\n4 1 3\n9 1 4\n9 0 5\n0 0 6\n", None, "1"),
        ("90,6,0\n91,1,4\n92,2,4\n93,3,4\n94,4,9\n95,5,9\n", None, "3"),
        ("node,cluster,x\n1,0,3\n2,1,3\n3,0,3\n4,1,9\n5,0,9\n6,1,0\n", None, "3"),
        (",0,1,2\n1,0,4,0\n2,0,4,1\n3,0,4,0\n4,0,9,1\n5,0,9,0\n6,0,0,1\n", None, "1"),
        ("1 1.1\n2 1.1\n3 1.1\n4 1.2\n5 1.2\n6 2.1\n", None, "2"),
        ("0.5 4\n0.1 4\n0.2 4\n0.5 9\n0.7 9\n0.1 0\n", None, "2"),
        ("7 4\n7 4\n8 4\n7 9\n8 9\n8 0\n", Some(Form::Labels), "2"),
        ("class,who,nodes\na,1 2 3,1 4\na,4 5,2\na,6,3\n", sets, "who"),
        ("class,who,nodes\na,1 2 3,1 4\na,4 5,2\na,6,3\n", sets, "2"),
        ("part,who\na,1\na,2\na,3\nb,4\nb,5\nc,6\n", sets, "who"),
        ("cluster,members\n7,1 2 3\n8,4 5\n9,6\n", sets, "cluster"),
        ("0.5\t1 2 3\tx\n0.5\t4 5\ty\n0.1\t6\tz\n", sets, "2"),
        ("a 0.5 1 2 3\nb 0.5 4 5\nc 0.1 6\n", sets, "3"),
    ] {
        let listing = read_column(text, form, column);
        assert!(listing.has_column, "{text:?}");
        let clusters = listing.place(FROM_1, &mut Vec::new()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        let first_alike = |vertex| (0..6).position(|other| clusters.of(other) == clusters.of(vertex)).unwrap();
        assert_eq!([0, 1, 2, 3, 4, 5].map(first_alike), [0, 0, 0, 3, 3, 5], "{text:?}");
    }
}

#[test]
fn a_number_passes_over_a_file_that_has_no_such_labels() {
    let pairs = "1 7\n2 7\n3 8\n";
    for (text, column) in [(pairs, "0"), (pairs, "1"), (pairs, "3"), ("1 2 3\n4 5\n", "2"), ("1 2 3\n4 5 6\n", "2")] {
        assert!(!read_column(text, None, column).has_column, "{text:?} {column}");
    }
}

#[test]
fn a_gzip_bomb_is_refused() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    gzip.write_all(&b"1\n".repeat(1 << 20)).unwrap();
    let error = read_as(&gzip.finish().unwrap(), Reading::default(), FROM_1).unwrap_err();
    assert!(error.to_string().contains("unpacks to over"), "{error}");
}

fn listing(text: &str, first_id: Option<u32>) -> Listing {
    listing_by(text, Reading { form: None, first_id }, None)
}

#[test]
fn against_a_truth_with_gaps_a_shift_is_made_if_it_is_given_and_else_noted() {
    let place = |first_id| {
        let mut notes = Vec::new();
        let found = listing("2 a\n3 a\n4 b\n5 b\n6 b\n", first_id);
        let [_, found] = listing("0 a\n1 a\n3 b\n4 b\n5 b\n", None).place_with(found, &mut notes).unwrap();
        (found.labels().to_vec(), lines(&notes))
    };
    assert_eq!(place(Some(1)), (vec![NONE, 0, 0, 1, 1, 1], String::new()));
    assert!(place(None).1.contains("taken to count alike"));
}

#[test]
fn a_membership_is_advised_no_flag_and_overrides_none() {
    let builder = || abcd_core::Parameters::builder().degrees(vec![2.0; 6]);
    let refusal = |text, builder| listing(text, None).give_to(builder).unwrap_err().to_string();
    let doubt = refusal("1 a\n2 a\n3 a\n", builder());
    assert!(doubt.contains("list every vertex") && !doubt.contains("--"), "{doubt}");
    assert!(refusal("-1\n-1\n1\n1\n2\n2\n", builder().outliers(4)).contains("has 2 vertices in no community"));
}

/// Asserts that the text has the clusters of the truth, and gives the notes.
#[track_caller]
fn notes_of_same(truth: &str, text: &str) -> String {
    let mut notes = Vec::new();
    let placed = listing(truth, None).place_with(listing(text, None), &mut notes);
    let [truth, found] = placed.unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let together = |clusters: &abcd_core::Communities| -> Vec<Vec<bool>> {
        let vertices = || 0..clusters.vertex_count();
        vertices().map(|u| vertices().map(|v| clusters.of(u) == clusters.of(v)).collect()).collect()
    };
    assert_eq!((together(&found), found.label_count()), (together(&truth), truth.label_count()), "{text:?}");
    lines(&notes)
}

#[test]
fn words_as_ids_are_told_from_titles_headers_and_numbering() {
    for (text, note) in [
        ("1\ta\tb\tc\n2\td\te\tf\n", "a cluster's number"),
        ("1\ta b c\n2\td e f\n", "the words of column 2"),
        ("0,a,1\n1,b,1\n2,c,1\n3,d,2\n4,e,2\n5,f,2\n", "two names of a vertex"),
        ("0,1\na,7\nb,7\nc,7\nd,2\ne,2\nf,2\n", ""),
        ("Table 1,\n,\nnode,community\na,1\nb,1\nc,1\nd,2\ne,2\nf,2\n", "line 1, \"Table 1,\", was skipped"),
        ("Community table,\nnode,community\na,1\nb,1\nc,1\nd,2\ne,2\nf,2\n", "skipped as a title"),
        ("#g 1 # ok\na 1\nb 1\nc 1\nd 2\ne 2\nf 2\n", "looks like a row"),
    ] {
        let notes = notes_of_same("a 1\nb 1\nc 1\nd 2\ne 2\nf 2\n", text);
        assert!(notes.contains(note), "{text:?}: {notes}");
    }
}

#[test]
fn sets_may_have_a_title_or_quoted_commas() {
    notes_of_same("1 2 3\n4 5 6 7\n", "Communities found\n1 2 3\n4 5 6 7\n");
    notes_of_same("1 2 3\n4 5 6\n", "Communities found\n1 2 3\n4 5 6\n");
    notes_of_same("1 2 3\n4 5 6\n", "Three word title\n1 2 3\n4 5 6\n");
    notes_of_same("A, a\t1\nB, b\t1\nc\t1\nD, d\t2\ne\t2\n", "\"A, a\",\"B, b\",c\n\"D, d\",e,\n");
}

#[test]
fn rows_that_may_not_be_clusters_are_doubted() {
    for (text, note) in [
        ("1 2 3\n4\n\n5 6\n", "blank lines"),
        ("2\n1 2 3\n4 5 6\n", "may count the rows"),
        ("6 2\n1 2 3\n4 5 6\n", "may count the rows"),
        ("6 2\n1 1\n2 1\n3 1\n4 2\n5 2\n6 2\n", "may count the rows"),
        ("community,years\n1,\"1 2 3\"\n2,\"4 5 6\"\n", "(\"years\") was read as the vertices"),
    ] {
        let notes = read(text).unwrap().1;
        assert!(notes.contains(note), "{text:?}: {notes}");
    }
}

#[test]
fn plain_sets_raise_no_doubt() {
    for text in [
        "1 2 3\n3 4 5\n5 6 1\n",
        "1 2 3\n\n4 5\n\n6\n\n",
        "2\n1 3\n4 5 6\n",
        "#module 0 size: 3 bs: 0.1\n1 2 3\n#module 1 size: 3 bs: 0.1\n1 4 5\n#module 2 size: 3 bs: 1\n1 5 6\n",
    ] {
        assert_eq!(read(text).unwrap().1, "", "{text:?}");
    }
}

#[test]
fn rows_without_a_cell_are_read_or_refused() {
    for text in crate::table::texts_with_hollow_rows() {
        for form in [None, Some(Form::Labels), Some(Form::Pairs), Some(Form::Sets)] {
            let read = read_as(text.as_bytes(), Reading { form, ..Reading::default() }, FROM_1);
            assert!(matches!(read, Ok(_) | Err(crate::error::Error::Refused(_))), "{text:?}");
        }
    }
}
