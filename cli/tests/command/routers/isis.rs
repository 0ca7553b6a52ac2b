//! FRR's IS-IS database.

use super::cost;
use crate::Desk;

const HEADING: &str = "Area core:\nIS-IS Level-2 link-state database:\nLSP ID  PduLen  SeqNumber  Chksum  Holdtime  ATT/P/OL\n";

fn isis(level: u32, bits_of_middle: &str) -> String {
    let packet = |name: &str, bits: &str, links: &[(u32, u32)]| {
        let links = links.iter().map(|(to, metric)| format!("  Extended Reachability: 0000.0000.000{to}.00 (Metric: {metric})\n    Administrative Group: 0x{to}\n"));
        format!(
            "{name}.00-00  90  0x00000001  0x1111  900  {bits}\n  Hostname: {name}\n{}\n",
            links.collect::<String>()
        )
    };
    format!(
        "Area core:\nIS-IS Level-{level} link-state database:\nLSP ID  PduLen  SeqNumber  Chksum  Holdtime  ATT/P/OL\n"
    ) + &packet("west", "0/0/0", &[(2, 1), (3, 9)])
        + &packet("middle", bits_of_middle, &[(1, 1), (3, 1)])
        + &packet("east", "0/0/0", &[(1, 16_777_215), (2, 5)])
}

#[test]
fn it_honours_overload_the_unusable_metric_and_levels() {
    let text = isis(2, "0/0/0");
    assert_eq!(cost(&text, "--from west --to east"), 9);
    assert_eq!(cost(&text, "--from east --to west"), "no-pair");
    assert_eq!(cost(&text, "--from west --to east --routes 1 --where color!=0x2"), 9);
    let both = text.clone() + &isis(1, "0/0/1");
    assert_eq!(cost(&both, "--from west --to east --graph level-1"), "no-pair");
    Desk::with("n.txt", both).assert_refused("audit n.txt", "--graph");
    let nameless = text.replace("0003.00 (Metric: 9)", "0004.00 (Metric: 9)");
    Desk::with("n.txt", &nameless).assert_refused("audit n.txt", "show isis hostname");
    let names = "2 0000.0000.0001 west\n2 0000.0000.0002 middle\n * 0000.0000.0003 east\n";
    assert_eq!(cost(&(nameless + names), "--from west --to east"), "no-pair");
}

#[test]
fn ids_that_are_guessed_from_the_order_get_a_note_and_never_link_a_host_to_itself() {
    let run = Desk::with("n.txt", isis(2, "0/0/0")).run("audit n.txt");
    assert!(run.code == 0 && run.err.contains("in the order of their system ids"), "{}", run.err);
    let packet = |name, to| {
        format!(
            "{name}.00-00  90  0x1  0x1111  900  0/0/0\n  Extended Reachability: 0000.0000.000{to}.00 (Metric: 1)\n\n"
        )
    };
    let reversed = format!("{HEADING}{}{}", packet("second", 1), packet("first", 2));
    Desk::with("n.txt", reversed).assert_refused("audit n.txt", "show isis hostname");
}

/// Hosts h1 to h3. `link` prints what a host says about its link to another.
fn triangle(link: impl Fn(u32, u32) -> String) -> String {
    let packet = |own: u32| {
        let links = [own % 3 + 1, (own + 1) % 3 + 1].map(|far| link(own, far)).concat();
        format!("h{own}.00-00  90  0x00000001  0x1111  900  0/0/0\n  Hostname: h{own}\n{links}\n")
    };
    HEADING.to_owned() + &[1, 2, 3].map(packet).concat()
}

fn numbered(own: u32, far: u32) -> String {
    let subnet = own + far;
    format!(
        "  Extended Reachability: 0000.0000.000{far}.00 (Metric: 4)\n    \
         Local Interface IP Address(es): 10.0.{subnet}.{own}\n    \
         Remote Interface IP Address(es): 10.0.{subnet}.{far}\n"
    )
}

#[test]
fn a_block_of_risk_groups_belongs_to_its_link() {
    let with_groups = |groups: [&str; 2]| {
        triangle(|own, far| {
            let block = || {
                let subnet = own + far;
                let groups = groups[far as usize - 2];
                format!(
                    "  Shared Risk Link Group: Neighbor 0000.0000.000{far}.00\n    \
                     Interface IP Address: 10.0.{subnet}.1\n    SRLG Values: {groups}\n"
                )
            };
            numbered(own, far) + &if own == 1 { block() } else { String::new() }
        })
    };
    let flags = "--from h2 --to h1 --disjoint link+risk";
    assert_eq!(cost(&with_groups(["7 8", "9"]), flags), 8);
    assert_eq!(cost(&with_groups(["7 8", "9 8"]), flags), "no-pair");
}

#[test]
fn halves_whose_addresses_disagree_are_no_link() {
    let text = triangle(|own, far| match (own, far) {
        (1, 2) => numbered(own, far).replace("10.0.3.", "10.7.7."),
        _ => numbered(own, far),
    });
    assert_eq!(cost(&text, "--from h1 --to h2 --routes 1"), 8);
}

#[test]
fn newer_fields_other_topologies_colours_and_namesakes_are_read() {
    let coloured =
        triangle(|own, far| numbered(own, far) + &format!("    Admin Group: 0x{}\n", own * far));
    assert_eq!(cost(&coloured, "--from h1 --to h3 --routes 1 --where color!&1"), 8);
    let link =
        |_, far| format!("  MT Reachability: 0000.0000.000{far}.00 (Metric: 3) ipv6-unicast\n");
    assert_eq!(cost(&triangle(link), "--from h1 --to h2"), 6);
    // Two topologies over one cable are not two cables.
    let both = triangle(|own, far| numbered(own, far) + &link(own, far));
    assert_eq!(cost(&both, "--from h1 --to h2"), 8);
    assert_eq!(cost(&both, "--from h1 --to h2 --graph ipv6-unicast"), 6);

    let plain = triangle(numbered);
    assert_eq!(cost(&plain.replace("h2", "\x1b[32mh2\x1b[0m"), "--from h1 --to h2"), 8);
    assert_eq!(cost(&plain.replace("h3", "h2"), "--from h1 --to 0000.0000.0003"), 8);
}

#[test]
fn a_list_without_details_is_refused() {
    Desk::with("n.txt", triangle(|_, _| String::new()))
        .assert_refused("audit n.txt", "database detail");
}

#[test]
fn link_ids_tell_unnumbered_links_apart() {
    let with = |far_id_at_h1| {
        triangle(|own, far| {
            let far_id = if (own, far) == (1, 2) { far_id_at_h1 } else { own };
            numbered(own, far)
                + &format!("    Link Local  ID: {far}\n    Link Remote ID: {far_id}\n")
        })
    };
    assert_eq!([1, 9].map(|id| cost(&with(id), "--from h1 --to h2 --routes 1")), [4, 8]);
}

#[test]
fn the_last_word_of_extended_colours_counts_and_a_database_may_come_twice() {
    for words in ["00000000 00000000 00000000", "00000000 00000000 00000000 00000000\n        "] {
        let colours = |own, far| format!("    Ext Admin Group: 0x{words} 0000000{}\n", own * far);
        let text = triangle(|own, far| numbered(own, far) + &colours(own, far));
        assert_eq!(cost(&text.repeat(2), "--from h1 --to h3 --routes 1 --where color!&1"), 8);
    }
}

#[test]
fn packets_may_come_in_any_order() {
    let id = |host: u32| format!("0000.0000.000{host}");
    let packet = |host, number: &str, links: &[(u32, &str, u32)]| {
        let link = |&(to, circuit, metric): &(u32, &str, u32)| {
            format!("  Extended Reachability: {}.{circuit} (Metric: {metric})\n", id(to))
        };
        let links: String = links.iter().map(link).collect();
        format!("{}.{number}  90  0x00000001  0x1111  900  0/0/0\n{links}\n", id(host))
    };
    let mut packets = [
        packet(1, "00-00", &[(1, "02", 3)]),
        packet(1, "00-01", &[(2, "00", 8)]),
        packet(1, "02-00", &[(1, "00", 0), (2, "00", 0)]),
        packet(2, "00-00", &[(1, "02", 3), (1, "00", 8)]),
    ];
    for _ in 0..packets.len() {
        packets.rotate_left(1);
        let flags = format!("--from {} --to {}", id(1), id(2));
        assert_eq!(cost(&format!("{HEADING}{}", packets.concat()), &flags), 8);
    }
}
