use super::*;

const LABELS: &str = "1 a\n2 a\n3 a\n4 b\n5 b\n";

fn network(edges: &[u8], communities: &str) -> Result<Network> {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["edges", "communities"].map(|name| folder.path().join(name));
    std::fs::write(&first, edges).unwrap();
    std::fs::write(&second, communities).unwrap();
    Network::read(&first, Some(&second), Reading::default(), None, &())
}

fn lines(notes: &[Message]) -> String {
    notes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

/// A triangle with a tail, and a fifth vertex with no edge.
#[track_caller]
fn assert_kite(edges: &str, communities: &str, note: &str) {
    let utf16 = [0xfeff].into_iter().chain(edges.encode_utf16()).flat_map(u16::to_be_bytes).collect();
    for bytes in ["\n", "\r\n", "\r"].map(|end| edges.replace('\n', end).into_bytes()).into_iter().chain([utf16]) {
        let network = network(&bytes, communities).unwrap_or_else(|error| panic!("{edges:?}: {error}"));
        assert_eq!(network.edges, [[0, 1], [0, 2], [1, 2], [2, 3]], "{edges:?}");
        let labels = network.communities.labels();
        assert!(
            labels.len() == 5 && (0..5).all(|vertex| (labels[vertex] == labels[0]) == (vertex < 3)),
            "{edges:?}: {labels:?}"
        );
        assert!(lines(&network.notes).contains(note), "{edges:?}: {:?}", network.notes);
    }
}

#[test]
fn every_format_gives_the_same_network() {
    for (edges, note) in [
        ("1 2\n1 3\n2 3\n3 4", "1 of its vertices have no edge"),
        ("# Nodes: 4\n# FromNodeId\tToNodeId\n2\t1\n1\t2\n3\t1\n3\t3\n2\t3\n4\t3\n", "1 loops and 1 repeated"),
        ("Source,Target,Weight\n1,2,0.5\n1,3,1\n2,3,1\n3,4,2\n", "columns 1 and 2"),
        (",weight,from,to\n0,9,1,2\n1,9,1,3\n2,9,2,3\n3,9,3,4\n", "columns 3 and 4"),
        ("1 2 {'weight': 4}\n1 3 {}\n2 3 {}\n3 4 {}\n", ""),
        ("1.0;2.0\n1.0;3.0\n2.0;3.0\n3.0;4.0\n", ""),
        ("4 4\n1 2\n1 3\n2 3\n3 4\n", "the numbers of vertices and of edges"),
        ("1 2\n1 3 7\n\n2 3\n3 4\n", "as an edge list"),
        ("% METIS\n5 4\n2 3\n1 3\n1 2 4\n3\n\n", ""),
        ("#\n1 2\n1 3\n#\n2 3\n3 4\n", ""),
        ("1\t2;\n1\t3;\n2\t3;\n3\t4;\n", ""),
        ("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n\"4\" 3 4\n", ""),
        ("Edges of run 7\n1 2\n1 3\n2 3\n3 4\n", "skipped as a title"),
        ("user,item\n1,2\n1,3\n2,3\n3,4\n", "bipartite"),
        ("5 4 1\n2 0.5 3 0.5\n1 0.5 3 0.5\n1 0.5 2 0.5 4 1.5\n3 1.5\n\n", ""),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n5 5 5\n2 1 .5\n3 1 1\n5 1 0\n3 2 1\n4 3 1\n",
            "1 of its entries are 0",
        ),
        ("*Vertices 5\n1 \"1\" 0.0 0.0 ellipse\n2 2\n*Arcs\n1 2 1.0\n*Edgeslist\n3 1 2 4\n", ""),
        ("*Vertices 5\n*Matrix\n0 1 1 0 0\n0 0 1 0 0\n0 0 0 1 0\n", ""),
        ("*Vertices 5\n*Edges\n1 2\n1 3\n2 3\n3 4\n", ""),
        (
            "<?xml version='1.0'?>\n<graphml><key id='d0' for='node' attr.name='name'/><graph>\n<node id='n0'><data key='d0'>1</data></node><node id='n1'><data key='d0'>2</data></node>\n<node id='n2'><data key='d0'>&#51;</data></node><node id='n3'><data key='d0'>4</data></node>\n<edge source='n0' target='n1'/><edge source='n0' target='n2'/><edge source='n1' target='n2'></edge><edge source='n2' target='n3'/></graph></graphml>",
            "",
        ),
        ("5 4 011\n9 2 7 3 7\n9 1 7 3 7\n9 1 7 2 7 4 7\n9 3 7\n9\n", ""),
        ("%%MatrixMarket matrix coordinate real symmetric\n% c\n5 5 4\n2 1 .5\n3 1 1\n3 2 1\n4 3 1e-3\n", ""),
        (
            "Creator \"x\"\ngraph\n[\nnode [ id 5 graphics [ id 9 ] ]\nedge [ source 1 target 2 value 3 ]\nedge [ target 1 source 3 ]\nedge [ source 2 target 3 ] edge [ source 3 target 4 ]\n]\n",
            "",
        ),
    ] {
        assert_kite(edges, LABELS, note);
    }
}

#[test]
fn ids_are_matched_between_the_files() {
    assert_kite(
        "%%MatrixMarket matrix coordinate pattern general\n5 5 4\n1 2\n1 3\n2 3\n3 4\n",
        "0 7\n1 7\n2 7\n3 8\n4 8\n",
        "aligned",
    );
    assert_kite("0 1\n0 2\n1 2\n2 3\n", "7\n7\n7\n8\n8\n", "");
    assert_kite("10 20\n10 30\n20 30\n30 9000000000\n", "10 20 30\n9000000000 9000000001\n", "");
    assert_kite(
        "who,whom\nAnn A,Bo\nAnn A,Cy\nBo,Cy\nCy,Di\n",
        "person,club\nEd,y\nAnn A,x\nBo,x\nCy,x\nDi,y\n",
        "read as a header",
    );
}

#[test]
fn files_that_cannot_be_one_network_are_refused() {
    for (edges, message) in [
        ("11 12\n12 13\n13 1\n", "only 1 of its 5 vertices"),
        ("1 2\n2 x\n3\n", ":3: \"3\" has no column 2"),
        ("1,2\n2,\n3,1\n", ":2: an end of the edge is missing"),
        ("5 9\n2 3\n1 3\n1 2 4\n3\n", ":1: as METIS it promises 5 vertices and 9 edges"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 1\n1 2\n",
            ":2: claims 4000000000 vertices",
        ),
        ("%%MatrixMarket matrix coordinate pattern general\n5 5 3\n1 2\n", "promises 3 entries"),
        ("%%MatrixMarket matrix coordinate pattern general\n5 5 1\n1 6\n", ":3: 6 is not one of"),
        ("4 4\n2 3\n1 4\n1 2 4\n3\n", "not symmetric"),
        ("0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 0\n0 0 0 0 0\n", "adjacency matrix"),
        ("1 1 2 3 4\n2 3 3 4 5\n", "adjacency matrix"),
        ("0 2 3\n2 0 1\n3 1 0\n", "adjacency matrix"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "adjacency matrix"),
        ("a b c\nb c\nc d\n", "adjacency list"),
        ("1: 2 3\n2: 3\n3: 4\n", "adjacency list"),
        ("1\t2,3\n2\t1,3\n3\t1,2\n", "adjacency list"),
        ("a\tb,c\nb\ta,c\nc\ta,b\n", "adjacency list"),
        ("# 1\n2 5\n3 1\n# 2\n3 2\n# 3\n4 1\n", "LGL"),
        ("# made\n1 2\n2 {'weight': 5}\n3 {}\n2 1\n3 {}\n", "multiline adjacency list"),
        ("1 one\n2 two\n3 three\n#\n1 2\n2 3\n", ":5: starts the edges below a list of nodes"),
        ("source,target\na,b\nsource,target\nb,c\n", ":3: repeats the header"),
        ("% bip unweighted\n1 2\n1 3\n", ":1: is bipartite"),
        ("<graphml><graph><node id='1'/>", "cut short"),
        ("*Vertices 4000000000\n*Edges\n1 2\n", "claims 4000000000 vertices"),
        ("p edge 5 1\ne 1 2\n", "is DIMACS"),
        ("<?xml version=\"1.0\"?>\n", "GraphML"),
        ("1 1\n2 2\n3 3\n", "only loops"),
        ("# nothing\n", "holds no edges"),
    ] {
        let error = network(edges.as_bytes(), LABELS).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn doubts_about_ids_are_noted_and_a_far_larger_listing_is_refused() {
    let path: String = (1..20).map(|vertex| format!("{vertex},{}\n", vertex + 1)).collect();
    let labels = |ids: std::ops::Range<u32>| ids.map(|id| format!("{id} {}\n", id / 5)).collect::<String>();
    let notes = |edges: &str, ids| lines(&network(edges.as_bytes(), &labels(ids)).unwrap().notes);
    assert_eq!(notes(&path, 1..21), "");
    assert!(notes(&path, 0..19).contains("from 0 to 18, and the graph's from 1 to 20"));
    assert!(notes(&path, 1..20).contains("taken to count alike"));
    assert!(notes(&format!("{path}3,NaN\n"), 1..21).contains("\"NaN\" was read as a vertex"));
    let long = path.repeat(200);
    assert!(notes(&format!("{long}1,2,3\n"), 1..21).contains("has more cells than the first rows"));
    assert!(notes(&format!("0,1\n{path}"), 0..21).contains("pandas' header"));
    assert!(network(path.as_bytes(), &labels(1..200)).unwrap_err().to_string().contains("another graph"));
}

#[test]
fn words_as_ends_may_have_a_title_or_decimal_commas() {
    let labels = "a 1\nb 1\nc 1\nd 2\ne 2\n";
    assert_kite("Table 1,\n,\nsource,target\na,b\na,c\nb,c\nc,d\n", labels, "skipped as a title");
    assert_kite("a b 0,5\na c 1,5\nb c 0,25\nc d 0,5\n", labels, "columns 1 and 2");
}

#[test]
fn pajek_names_keep_their_quotes() {
    let labels = "a \"x\" y\t1\nb 5\" z\t1\nc\t1\nd\t2\ne\t2\n";
    for vertices in [
        "1 \"a &#34;x&#34; y\"\n2 \"b 5&#34; z\"\n3 \"c\" ic \"Red\"\n4 \"d\"\n",
        "1 \"a \"x\" y\" 0.0 0.0 ellipse\n2 \"b 5\" z\" 0.0 0.0 ellipse k \"v w\"\n3 c 0.0 0.0 box\n4 d 0.0 0.0 box\n",
    ] {
        assert_kite(&format!("*Vertices 4\n{vertices}*Edges\n1 2\n1 3\n2 3\n3 4\n"), labels, "");
    }
}

#[test]
fn rows_without_a_cell_are_read_or_refused() {
    for text in crate::table::texts_with_hollow_rows() {
        assert!(matches!(network(text.as_bytes(), LABELS), Ok(_) | Err(Error::Refused(_))), "{text:?}");
    }
}
