use abcd_core::internal::CommunitiesInternals as _;

use super::*;
use crate::clustering::Reading;

const LABELS: &str = "1 a\n2 a\n3 a\n4 b\n5 b\n";

fn network(edges: &[u8], communities: &str) -> Result<SimpleNetwork> {
    network_by(edges, None, communities)
}

fn network_by(edges: &[u8], ends: Option<Ends>, communities: &str) -> Result<SimpleNetwork> {
    as_given(edges, ends, communities)?.simple(Direction::Dropped, None)
}

fn as_given(edges: &[u8], ends: Option<Ends>, communities: &str) -> Result<Network> {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["edges", "communities"].map(|name| folder.path().join(name));
    std::fs::write(&first, edges).unwrap();
    std::fs::write(&second, communities).unwrap();
    let listing = Listing::read(&second, Reading::default(), None, &())?;
    Arcs::read(&first, ends, &listing, &())?.with(listing)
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
        ("900 1 2\n900 1 3\n920 2 3\n940 3 4\n", "columns 2 and 3 were read as the ends, since"),
        ("1\tpp\t2\n1\tpd\t3\n2\tpp\t3\n3\tpp\t4\n", "columns 1 and 3"),
        ("start,end,a,b\n70,80,1,2\n71,81,1,3\n72,82,2,3\n73,83,3,4\n", "columns 3 and 4"),
        ("1 2 1\n1 3 2\n2 3 4\n3 4 5\n", "columns 1 and 2"),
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
    let people = "Id,Label,side\na,Ann,l\nb,Bo,l\nc,Cy,l\nd,Di,r\ne,Ed,r\n";
    assert_kite("90 a b\n91 a c\n92 b c\n93 c d\n", people, "columns 2 and 3");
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
        ("1,2\n1,3,4\n2,5\n", "as hyperedges"),
        ("1 2\n1 3 4\n2 5\n", "as hyperedges"),
        ("1 2 3\n2 3 4\n3 4 5\n4 5 1\n", "as hyperedges"),
        (&format!("{}1,2,3\n", "1,2\n".repeat(300)), ":301: has rows of more than two vertices"),
        ("90 1 2 3\n91 2 3 1\n92 3 4 5\n93 4 5 2\n", "column 1 does not look like an end"),
        ("*Network a\n*Vertices 5\n*Edges\n1 2\n*Network b\n*Vertices 5\n*Edges\n2 3\n", ":6: starts a second network"),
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
    assert!(notes(&format!("{long}1,2,30\n"), 1..21).contains("has more cells than the first rows"));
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

#[test]
fn the_ends_are_chosen_by_name_or_by_number() {
    let rows = "5,1,2\n4,1,3\n1,2,3\n2,3,4\n";
    for (header, ends) in [("", ["2", "3"]), ("source,target,other\n", ["other", "2"]), ("a,b,c\n", ["B", "c"])] {
        let network = network_by(format!("{header}{rows}").as_bytes(), Some(ends), LABELS).unwrap();
        assert_eq!(network.edges, [[0, 1], [0, 2], [1, 2], [2, 3]], "{ends:?}");
        assert!(!lines(&network.notes).contains("as the ends"), "{ends:?}");
    }
    for (edges, ends, cause) in [
        (rows, ["2", "4"], "--ends has \"4\", but the file has 3 columns"),
        (rows, ["0", "1"], "count from 1"),
        ("a,b\n1,2\n", ["a", "c"], "called \"a\", \"b\""),
        ("a,b\n1,2\n", ["a", "1"], "column 1 twice"),
        ("*Vertices 5\n*Edges\n1 2\n", ["1", "2"], "leave out --ends"),
    ] {
        let error = network_by(edges.as_bytes(), Some(ends), LABELS).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn layers_times_and_weights_are_no_ends() {
    let labels = |count: u32| (1..=count).map(|id| format!("{id} {}\n", id / 5)).collect::<String>();
    let path = |row: fn(u32) -> String| (1..40).map(row).collect::<String>();
    let expected: Vec<[u32; 2]> = (0..39).map(|vertex| [vertex, vertex + 1]).collect();
    let layered = path(|vertex| format!("{} {vertex} {}\n", 1 + vertex % 2, vertex + 1));
    assert_eq!(network(layered.as_bytes(), &labels(40)).unwrap().edges, expected);
    let timed: String = (0..390).map(|time| format!("{time} {} {}\n", 1 + time / 10, 2 + time / 10)).collect();
    assert_eq!(network(timed.as_bytes(), &labels(40)).unwrap().edges, expected);
    let weighted = path(|vertex| format!("{vertex} {} {} {}\n", vertex + 1, 1 + vertex % 3, 1 + vertex % 4));
    for count in [10, 20, 40] {
        assert_eq!(network(weighted.as_bytes(), &labels(count)).unwrap().edges, expected, "{count}");
    }
}

#[test]
fn pajek_vertices_follow_their_numbers_with_or_without_a_line() {
    let edges = "*Vertices 5\n4 \"d\"\n1 \"a\"\n*Edges\n1 2\n1 3\n2 3\n3 4\n";
    assert_kite(edges, "*Vertices 5\n1\n1\n1\n2\n2\n", "");
    assert_kite(edges, "a 1\n2 1\n3 1\nd 2\n5 2\n", "");
}

#[test]
fn gml_has_the_entities_of_html() {
    let nodes = ["&uuml;", "R&D &eacute;", "&#231;", "&amp;lt;"].iter().zip(1..);
    let nodes: String = nodes.map(|(label, id)| format!("node [ id {id} label \"{label}\" ]\n")).collect();
    let edges = [(1, 2), (1, 3), (2, 3), (3, 4)].map(|(u, v)| format!("edge [ source {u} target {v} ]\n")).concat();
    assert_kite(&format!("graph [\n{nodes}{edges}]\n"), "ü\t1\nR&D é\t1\nç\t1\n&lt;\t2\ne\t2\n", "");
}

/// Reads a network from a file that holds the communities too.
fn whole_network(text: &str, column: Option<&str>) -> Result<SimpleNetwork> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Network::read_attributed(file.path(), column)?.simple(Direction::Dropped, None)
}

#[test]
fn a_pajek_project_has_its_partitions() {
    let network = "*Network n\n*Vertices 3\n*Edges\n1 2\n2 3\n";
    let vector = "*Vector ages\n*Vertices 3\n0.5\n1\n2\n";
    let partitions = "*Partition short\n*Vertices 2\n1\n1\n*Partition teams\n*Vertices 3\n1\n1\n2\n*Partition old teams\n*Vertices 3\n1\n2\n2\n";
    for parts in [[network, vector, partitions], [partitions, network, vector], [vector, partitions, network]] {
        let first = whole_network(&parts.concat(), None).unwrap();
        assert_eq!((&first.edges[..], first.communities.labels()), (&[[0, 1], [1, 2]][..], &[0, 0, 1][..]));
        assert!(lines(&first.notes).contains("the partition \"teams\""));
        assert_eq!(whole_network(&parts.concat(), Some("old teams")).unwrap().communities.labels(), [0, 1, 1]);
    }
}

#[test]
fn graphml_defaults_fill_in_only_what_is_kept_and_are_limited() {
    let graphml = |keys: String, count: u32| {
        let nodes: String = (1..count).map(|id| format!("<node id='{id}'/>")).collect();
        let own = "<node id='0'><data key='c'>9</data></node>";
        format!("<graphml>{keys}<graph>{own}{nodes}<edge source='0' target='1'/></graph></graphml>")
    };
    let key = |id: &str, name: &str, default: &str| {
        format!("<key id='{id}' for='node' attr.name='{name}'><default>{default}</default></key>\n")
    };
    let others: String = (0..3000).map(|id| key(&format!("k{id}"), &format!("a{id}"), "1")).collect();
    let network = whole_network(&graphml(others + &key("c", "community", "4"), 3000), None).unwrap();
    assert_eq!(network.communities.labels()[..3], [1, 0, 0]);
    let long = graphml(key("c", "community", &"x".repeat(1 << 15)), 3000);
    assert!(whole_network(&long, None).unwrap_err().to_string().contains("its defaults add over"));
}

/// The edges among `LABELS`, and the notes.
fn simple(edges: &str, direction: Direction) -> Result<(Vec<[u32; 2]>, String)> {
    let network = as_given(edges.as_bytes(), None, LABELS)?.simple(direction, Some(Remedy::Give("directed")))?;
    Ok((network.edges, lines(&network.notes)))
}

fn graphml(default: &str, of_second: &str) -> String {
    let edges = format!("<edge source='2' target='1'/><edge source='2' target='3' {of_second}/>");
    format!(
        "<graphml><graph edgedefault='{default}'><node id='1'/><node id='2'/><node id='3'/>{edges}</graph></graphml>"
    )
}

fn gml(keys: &str) -> String {
    format!(
        "graph [ {keys} node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 1 ] edge [ source 2 target 3 ] ]"
    )
}

#[test]
fn a_directed_file_keeps_its_arcs_or_says_that_it_could() {
    let pajek = "*Vertices 5\n*Edges\n*Arcs\n2 1\n2 3\n";
    let lists = ["# Directed graph (each pair once)\n2 1\n2 3\n", "% asym unweighted\n2 1\n2 3\n"];
    for file in [&graphml("directed", ""), &gml("directed 1"), pajek, lists[0], lists[1]] {
        let (arcs, notes) = simple(file, Direction::Kept).unwrap();
        assert!(arcs == [[1, 0], [1, 2]] && !notes.contains("directed"), "{file}: {arcs:?} {notes}");
        let (edges, notes) = simple(file, Direction::Dropped).unwrap();
        assert!(edges == [[0, 1], [1, 2]] && notes.contains("give --directed"), "{file}: {edges:?} {notes}");
    }
}

#[test]
fn an_undirected_files_edge_is_two_arcs() {
    let market = "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 2\n2 1\n3 2\n";
    let metis = "% METIS\n5 2\n2\n1 3\n2\n\n\n";
    for file in [&graphml("undirected", ""), &gml(""), "*Vertices 5\n*Arcs\n*Edges\n2 1\n2 3\n", market, metis] {
        let (arcs, notes) = simple(file, Direction::Kept).unwrap();
        assert!(arcs == [[0, 1], [1, 0], [1, 2], [2, 1]] && notes.contains("two arcs"), "{file}: {arcs:?} {notes}");
        assert!(!simple(file, Direction::Dropped).unwrap().1.contains("directed"), "{file}");
    }
}

#[test]
fn a_file_of_both_arcs_and_edges_is_no_directed_graph() {
    for file in [&graphml("directed", "directed='false'"), "*Vertices 5\n*Arcs\n2 1\n*Edges\n2 3\n"] {
        assert!(simple(file, Direction::Kept).unwrap_err().to_string().contains("both arcs and"), "{file}");
    }
}

#[test]
fn a_plain_list_of_arcs_loses_only_its_loops_and_repeats() {
    let (arcs, notes) = simple("2 1\n1 2\n2 1\n3 3\n4 3\n", Direction::Kept).unwrap();
    assert_eq!(arcs, [[0, 1], [1, 0], [3, 2]]);
    assert!(notes.contains("1 loops and 1 repeated arcs") && !notes.contains("undirected"), "{notes}");
    assert!(simple("1 2\n1 3\n3 4\n", Direction::Kept).unwrap().1.contains("list of undirected edges"));
}

#[test]
fn a_plain_list_seems_directed_only_if_it_has_many_pairs_of_both_kinds() {
    let labels: String = (1..=41).map(|vertex| format!("{vertex} c{}\n", vertex % 2)).collect();
    for (mutual, seems_directed) in [(0, false), (2, false), (20, true), (40, false)] {
        let forth = (1..=40).map(|vertex| format!("{} {vertex}\n", vertex + 1));
        let back = (1..=mutual).map(|vertex| format!("{vertex} {}\n", vertex + 1));
        let notes = network(forth.chain(back).collect::<String>().as_bytes(), &labels).unwrap().notes;
        assert_eq!(lines(&notes).contains("seems directed"), seems_directed, "{mutual}");
    }
}
