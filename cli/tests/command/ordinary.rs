//! What ordinary files hold besides a network: totals, rows that are not wanted, or the wrong output.

use crate::Desk;

#[test]
fn a_row_of_totals_is_no_edge() {
    for table in [
        "id,from,to,cost\n1,1,2,4\n2,2,3,5\nTotal,3,5,9\n",
        "from,to,cost\na,b,4\nb,c,5\nGrand total:,,9\n",
        "cost,to,from,remark\n4,b,a,\n5,c,b,\n9,,Total,checked\n",
        "from;to;cost\na;b;4\nSumme;1;4\nb;c;5\n;Summe;9\n",
        "tail\thead\tweight\na\tb\t4\na,b\tc\t5\nTotal\t2\t9\n",
    ] {
        let run = Desk::with("n.txt", table).run("audit n.txt");
        assert!(
            run.out.starts_with("3 nodes, 2 edges") && run.err.contains("of totals"),
            "{table}{}",
            run.err
        );
    }
}

#[test]
fn a_node_may_be_called_sum_and_an_unlabelled_total_gets_a_note() {
    let desk = Desk::with("n.csv", "from,to,cost\n1,sum,4\nsum,2,5\n");
    assert_eq!(desk.json("route n.csv --from 1 --to 2 --routes 1")["cost"], 9);
    desk.write("n.csv", "carrier,from,to,cost\nacme,1,2,4\nTotal Net,2,3,5\n");
    assert_eq!(desk.json("route n.csv --from 1 --to 3 --routes 1")["cost"], 9);
    desk.write("n.csv", "from,to,cost\na,b,1\nb,c,2\nc,a,4\nall,links,7\n");
    assert!(desk.run("audit n.csv").err.contains("took line 5 as an edge"));
    desk.write("n.csv", "from,to,cost\na,b,1\nb,c,2\nc,a,4\nTotal,all links,7\nMean,all links,2\n");
    assert!(desk.run("audit n.csv").err.contains("took line 5 as an edge"));
}

#[test]
fn a_link_is_kept_whatever_its_carrier_its_town_or_its_remark_is_called() {
    for (table, edges) in [
        ("id,from,to,cost\nTotal,1,2,1\nTotal,2,3,1\nBP,1,3,5\n", 3),
        ("id,from,to,cost\nBP,1,2,1\nBP,2,3,1\nTotal,1,3,2\n", 3),
        ("from,to,cost\n1,2,1\n2,3,1\nSoma,1,2\nSoma,3,4\n", 4),
        ("name,from,to,cost\nIS-IS Level-2 uplink,a,b,1\nother,b,c,1\n", 2),
        ("from,to,cost,remark\na,b,1,r1# show isis neighbor\nb,c,1,x\n", 2),
    ] {
        let run = Desk::with("n.csv", table).run("audit n.csv");
        assert!(run.out.contains(&format!(" nodes, {edges} edges")), "{table}{}", run.err);
    }
}

#[test]
fn the_limits_apply_to_what_where_keeps() {
    // Too many nodes, and at a larger scale too many rows as well.
    let count = crate::scaled(33_000).clamp(33_000, 70_000);
    let rows: String = (0..count).map(|at| format!("{at},-{at},2\n")).collect();
    let desk = Desk::with("n.csv", format!("from,to,cost\n{rows}a,b,1\nb,c,1\n"));
    let answer = desk.json("route n.csv --from a --to c --routes 1 --where cost=1");
    assert_eq!(answer["routes"][0]["edges"], serde_json::json!([count, count + 1]));
}

#[test]
fn the_output_of_a_wrong_command_names_the_right_one() {
    for (text, command) in [
        ("\n   OSPF Router with ID (10.0.0.1)\n\n  LS age: 4\n", "ospf database router json"),
        ("Neighbor ID   Pri State\n10.0.0.2   1 Full/DR\n", "ospf database router json"),
        ("r1# show ip ospf interface\neth0 is up\n", "ospf database router json"),
        ("Area x:\n  System Id   Interface   L  State\n r2 eth0 2 Up\n", "isis database detail"),
        ("Codes: K - kernel route, C - connected\nO>* 10.0.0.0/24\n", "isis database detail"),
        (r#"{"neighbors": {"10.0.0.2": []}}"#, "ospf database router json"),
        ("[B.A.T.M.A.N. adv 2022.0, MainIF/MAC: eth0]\n", "batadv-vis -f jsondoc"),
        ("Table: Topology\nDest. IP\tLast hop IP\n\nTable: Routes\n", "jsoninfo"),
    ] {
        Desk::with("n.txt", text).assert_refused("audit n.txt", command);
    }
    let table = Desk::with(
        "n.txt",
        "r1# show lldp neighbors\n# show ip ospf neighbor, by hand\nfrom,to,cost\na,b,1\n",
    );
    assert_eq!(table.run("audit n.txt").code, 0);
}
