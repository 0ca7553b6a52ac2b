//! Risk groups whose names may mean one group.

use serde_json::json;

use crate::Desk;

fn desk(one: &str, other: &str) -> Desk {
    Desk::with("n.csv", format!("from,to,cost,srlg\ns,t,1,{one}\ns,a,1,{other}\na,t,1,\n"))
}

#[test]
fn names_that_may_be_one_group_are_a_doubt_and_others_are_not() {
    let has_doubt = |[one, other]: [&str; 2]| {
        let answer = desk(one, other).json("route n.csv --from s --to t --disjoint link+risk");
        assert_eq!(answer["cost"], 2, "{one} {other}");
        answer["doubts"] != json!([])
    };
    let alike = [
        ["pipe-4", "Pipe4"],
        ["pipe_04", "pipe 4"],
        ["Brücke", "brucke"],
        ["4/5", "5"],
        ["4+5", "5&6"],
        ["4 and 5", "5"],
        ["4-5", "4"],
        ["pipe 4/5", "pipe 5"],
        ["pipe4/5", "pipe-5"],
        ["pipe-4_pipe-5", "pipe-5"],
        ["east-west", "west-east"],
    ];
    for names in alike {
        assert!(has_doubt(names), "{names:?}");
    }
    for names in [["pipe-4", "pipe-5"], ["1-12", "11-2"], ["4/5", "45"], ["east pipe", "west pipe"]]
    {
        assert!(!has_doubt(names), "{names:?}");
    }
}

#[test]
fn such_a_doubt_is_in_every_answer_whose_rule_has_risks() {
    let desk = desk("pipe-4", "pipe4");
    desk.write("events", "settle\nshow\n");
    assert!(desk.run("export n.csv --to topo -o n.topo").err.contains("may be one"));
    for file in ["n.csv", "n.topo"] {
        for command in
            ["audit --disjoint", "replay --events events --disjoint", "backups --protect"]
        {
            let in_doubt =
                |rule| desk.json(&format!("{command} {rule} {file} --from s"))["in_doubt"].take();
            assert_eq!([in_doubt("link+risk"), in_doubt("link")], [2, 0], "{command}");
        }
    }
}

#[test]
fn a_mark_between_groups_is_no_group_itself() {
    let table = "from,to,cost,srlg\ns,t,1,A / B\ns,t,1,C / D\nt,u,1,A\nt,u,1,C\n";
    let answer =
        Desk::with("n.csv", table).json("route n.csv --from s --to t --disjoint link+risk");
    assert_eq!(answer["cost"], 1);
    let answer = desk("* *", "* *").json("route n.csv --from s --to t --disjoint link+risk");
    assert_eq!(answer["status"], "no-pair", "marks alone are a name");
}
