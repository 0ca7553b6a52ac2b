//! Files on which a careless reader would show protection that is not there.

use serde_json::json;

use crate::Desk;

const BOTH_WAYS: &str = "from,to,cost\np,q,1\nq,p,3\nq,r,1\nr,q,3\n";
const FORK: &str = "from,to,cost,conduit,speed,tags\np,q,1,east side,10,red|blue\nq,z,1,,100,\np,r,2,east side,100,blue\nr,z,2,,100,\n\
                    p,s,7,west,100,\ns,z,7,,100,\np,z,30,,100,\n";

#[test]
fn one_cable_listed_from_both_ends_is_one_link_with_the_files_numbers() {
    let desk = Desk::with("n.csv", BOTH_WAYS);
    let ask =
        |flags: &str| desk.json(&format!("route n.csv --from r --to p --disjoint link{flags}"));
    assert_eq!(ask("")["status"], "no-pair");
    assert_eq!(ask(" --directed --mirrored pair")["status"], "no-pair");
    let one = ask(" --routes 1");
    assert_eq!((&one["cost"], &one["routes"][0]["edges"]), (&json!(6), &json!([3, 1])));
    assert_eq!(ask(" --routes 1 --exclude-edge 0")["status"], "unreachable");
    assert_eq!(ask(" --mirrored parallel")["cost"], 4);
}

#[test]
fn an_answer_that_relies_on_parallel_entries_says_so() {
    let desk = Desk::with("n.csv", "from,to,cost\np,q,1\np,q,1\n");
    for words in [
        "route n.csv --from p --to q",
        "route n.csv --from p --to q --json",
        "audit n.csv",
        "audit n.csv --json",
    ] {
        let run = desk.run(words);
        assert!((run.out + &run.err).contains("--mirrored"), "{words}");
    }
    desk.write("n.topo", "p -- q 1\np -- q 1\n");
    assert!(!desk.run("route n.topo --from p --to q").out.contains("--mirrored"));
}

#[test]
fn closed_directions_are_not_used() {
    for (name, text) in [
        ("n.csv", "source,target,cost,reverse_cost\np,q,2,-1\n"),
        ("n.csv", "source,target,cost,reverse_cost\nq,p,-1,2\n"),
        ("n.csv", "source,target,cost,back\np,q,2,inf\n"),
        (
            "n.json",
            r#"{"links":[{"source":"p","target":"q","cost":2,"directed":true},{"source":"q","target":"p","cost":Infinity}]}"#,
        ),
        (
            "n.gml",
            r#"graph [ node [ id "p" ] node [ id "q" ] edge [ source "p" target "q" cost 2 directed 1 ] ]"#,
        ),
    ] {
        let desk = Desk::with(name, text);
        assert_eq!(
            desk.json(&format!("route {name} --from p --to q --routes 1"))["cost"],
            2,
            "{text}"
        );
        assert_eq!(
            desk.json(&format!("route {name} --from q --to p --routes 1 --weight hops"))["status"],
            "unreachable",
            "{text}"
        );
    }
}

#[test]
fn risk_groups_have_names_and_may_be_anywhere() {
    let desk = Desk::with("n.csv", FORK);
    let words = "route n.csv --from p --to z --disjoint node+risk";
    assert!(desk.run(words).err.contains("--risk"));
    assert_eq!(desk.json(&format!("{words} --risk conduit"))["cost"], 14);
    assert_eq!(desk.json(&format!("{words} --risk conduit --exclude-risk west"))["cost"], 30);
    desk.assert_refused(&format!("{words} --risk canal"), "no node or edge has \"canal\"");
    desk.write("n.json", r#"{"nodes":[{"id":0},{"id":1,"srlg":"hut","cost":4},{"id":2,"srlg":["hut"]},{"id":3}],"links":[
        {"source":0,"target":1},{"source":1,"target":3},{"source":0,"target":2},{"source":2,"target":3}]}"#);
    let run = desk.run("route n.json --from 0 --to 3 --weight hops --disjoint link+risk");
    assert!(
        run.code == 1
            && run.out.contains("risk group hut")
            && run.err.contains("ignored the nodes' \"cost\"")
    );
}

#[test]
fn a_shared_group_is_seen_however_it_is_listed() {
    for text in [
        "from,to,cost,srlg\np,q,1,A B\np,q,1,B C\n",
        "from,to,cost,SRLG ID\np,q,1,4.0\np,q,1,4\n",
        "from,to,cost,risk1,risk2\np,q,1,4,\np,q,1,5,4\n",
        "from,to,cost,srlg\np,q,1,\"['x', 'y']\"\np,q,1,Y\n",
        r#"{"links":[{"source":"p","target":"q","cost":1,"srlg":[{"id":4}]},{"source":"p","target":"q","cost":1,"srlg":{"id":4}}]}"#,
    ] {
        assert_eq!(
            Desk::with("n.txt", text).json("route n.txt --from p --to q --disjoint link+risk")["status"],
            "no-pair",
            "{text}"
        );
    }
    let apart = Desk::with("n.csv", "from,to,cost,srlg\np,q,1,north duct\np,q,1,south duct\n");
    assert_eq!(apart.json("route n.csv --from p --to q --disjoint link+risk")["cost"], 1);
}

#[test]
fn where_keeps_the_edges_that_match() {
    let desk = Desk::with("n.csv", FORK);
    for (conditions, cost) in [
        ("speed>=100", 14),
        ("tags!=red", 14),
        ("tags!=blue", 30),
        ("speed>10 --where conduit!=west", 30),
        ("speed&0x4", 14),
    ] {
        assert_eq!(
            desk.json(&format!("route n.csv --from p --to z --where {conditions}"))["cost"],
            cost,
            "{conditions}"
        );
    }
    for (condition, message) in [
        ("sped>1", "no edge has \"sped\""),
        ("speed", "bandwidth>=500"),
        ("tags>1", "is not a number"),
    ] {
        desk.assert_refused(&format!("route n.csv --from p --to z --where {condition}"), message);
    }
}

#[test]
fn the_reader_does_not_guess_against_the_file() {
    for (text, message) in [
        ("id,left,right,cost\n1,p,q,5\n2,q,r,5\n", "--ends A,B"),
        ("count,x,y,cost\n1,10,20,5\n2,20,30,5\n", "--ends A,B"),
        ("box,socket,far,cost\np,e0,q,5\nq,e1,r,5\n", "--ends A,B"),
        ("from,to,Bandwidth (Mbps)\np,q,100\n", "--weight"),
        ("link_id,from,to\n7,p,q\n", "--weight"),
        ("c two nodes\np sp 2 1\na 1 2 3\n", "DIMACS"),
        ("*Vertices 2\n*Edges\n1 2 3\n", "Pajek"),
        ("digraph g {\np -> q\n}\n", "DOT"),
        ("?SNDlib native format\nNODES (\n)\n", "SNDlib"),
        ("tails;to;weight\np;q;1\np;r;1\nq,r;z;1\n", "tail lists"),
    ] {
        Desk::with("n.txt", text).assert_refused("audit n.txt", message);
    }
}

#[test]
fn ordinary_files_are_read() {
    for (text, flags) in [
        ("id,left,right,cost\n1,p,x,2\n2,x,q,3\n", " --ends left,right"),
        ("Unnamed: 0,u,v,weight\n0,p,x,2\n1,x,q,3\n", ""),
        ("site_a,port_a,site_b,port_b,metric\np,e0,x,e0,2\nx,e1,q,e0,3\n", ""),
        (
            "p x {'weight': np.float64(2.0), 'tags': ('a',), 'up': True}\nx q {'weight': 3, 'by': \"O'Neil\"}\n",
            "",
        ),
        ("from,to,cost,remark\np,x,2,\"new,\nrows 1, 2, 3, 4\"\nx,q,3,\n", ""),
        (
            "p Perth,+WA 2\nPerth,+WA q 1\nq Perth,+WA 3\nHobart,+TAS q 9\nHobart,+TAS p 9\n",
            " --mirrored parallel --exclude-edge 1",
        ),
        (
            r#"{"collection":[1],"nodes":[{"node_id":"q"},{"node_id":[0,1]},{"node_id":"p"}],"links":[{"source":"p","target":[0, 1],"cost":2},{"source":[0,1],"target":"q","cost":3}]}"#,
            "",
        ),
        (
            r#"{"type":"NetworkCollection","collection":[{"type":"NetworkGraph","label":"old","links":[]},{"type":"NetworkGraph","label":"new","links":[{"source":"p","target":"q","cost":5}]}]}"#,
            " --graph new",
        ),
    ] {
        assert_eq!(
            Desk::with("n.txt", text)
                .json(&format!("route n.txt --from p --to q --routes 1{flags}"))["cost"],
            5,
            "{text}"
        );
    }
}

#[test]
fn the_reason_for_no_routes_is_the_true_one() {
    let desk = Desk::with("n.topo", "p -- q 1\nq -- r 1\nr -- z 1\np -- r 4\nq -- z 4\n");
    for (flags, way_out) in
        [("--max-cost 4", "--max-cost"), ("--objective shortest-first", "min-max")]
    {
        let run = desk.run(&format!("route n.topo --from p --to z {flags}"));
        assert!(
            run.code == 1 && run.out.contains(way_out) && !run.out.contains("no two routes are"),
            "{}",
            run.out
        );
    }
}
