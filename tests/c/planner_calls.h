/* The part of calls.c that drives a planner and an RPL root. Each route that is served must be
 * whole and up, and two that are called protected must have no edge in common. */
#include "fuzzing.h"
#include "twinpath_rpl.h"

enum { PLANNER_SIZE = TP_PLANNER_SIZE(NODES, 24, 6, 6, 4, 60) };
enum { RPL_SIZE = TP_RPL_SIZE(6, 10, 30) + 2 * TP_RPL_LEAF_BYTES };

static tp_planner *planner;
static tp_rpl *rpl;
static void *planner_buffer, *rpl_buffer;
static unsigned served;

static void init_planner(void) {
    tp_capacity capacity = TP_SET_CAPACITY(NODES, 24, 0, 6, 4);
    tp_rpl_config config = TP_RPL_CONFIG(6, 10);
    tp_settings settings = TP_SETTINGS(0, 0, lock, unlock);
    capacity.tails = below(2) * 6;
    settings.hops = number(61);
    settings.rule = TP_DISJOINT_NODES + number(4);
    settings.max_hops = below(4) ? TP_NO_HOP_LIMIT : number(5);
    settings.hold_ppm = number(3) * 50000;
    settings.max_steps = 100000;
    settings.in_use = TP_USE_HELD + number(2);
    named(tp_planner_init(spoil(planner_buffer), PLANNER_SIZE, spoil(&capacity), spoil(&settings),
                          &planner));
    config.address.bytes[15] = 1;
    config.leaves = number(3), config.retry_after = number(30), config.default_metric = number(9);
    settings.hops /= 2;
    named(tp_rpl_init(spoil(rpl_buffer), RPL_SIZE, spoil(&config), spoil(&settings), &rpl));
}

static void check_served(uint32_t node) {
    uint32_t edges[2][ROOM], nodes[2][ROOM];
    tp_path routes[2] = {TP_PATH(edges[0], nodes[0], ROOM), TP_PATH(edges[1], nodes[1], ROOM)};
    tp_destination destination = TP_DESTINATION;
    if (named(tp_forward_routes(planner, node, &routes[0], &routes[1])) != TP_OK) return;
    OK(tp_planner_destination(planner, node, &destination));
    for (int at = 0; at < 2; at++) {
        for (uint32_t hop = 0; hop < routes[at].length; hop++) {
            tp_edge_info edge = TP_EDGE_INFO;
            tp_node_info head = TP_NODE_INFO;
            OK(tp_get_edge(tp_planner_network(planner), edges[at][hop], &edge));
            OK(tp_get_node(tp_planner_network(planner), nodes[at][hop], &head));
            TRUE(edge.up && head.up &&
                 (edge.head == nodes[at][hop] || edge.tail == nodes[at][hop]));
            TRUE(hop + 1 < routes[at].length || nodes[at][hop] == node);
        }
    }
    if (destination.protection != TP_PROTECTION_PROTECTED) return;
    TRUE(routes[1].length > 0);
    for (uint32_t one = 0; one < routes[0].length; one++)
        for (uint32_t other = 0; other < routes[1].length; other++)
            TRUE(edges[0][one] != edges[1][other]);
    served++;
}

static tp_status call_the_planner(void) {
    uint32_t call = below(20), node = number(NODES), edge = number(24), value = number(2),
             room = below(4);
    uint32_t *edges = guarded(room * sizeof *edges);
    tp_planner *it = rarely() ? (tp_planner *)router : spoil(planner);
    tp_path route = TP_PATH(edges, NULL, room);
    tp_usage usage = TP_USAGE;
    tp_status status = TP_OK;
    route.nodes = spoil(edges);
    switch (call) {
    case 0:
        if (rarely()) init_planner();
        break;
    case 1: status = tp_planner_set_served(it, node, value | below(2)); break;
    case 2: status = tp_planner_set_risk_up(it, node, value | below(2)); break;
    case 3: status = tp_planner_trust(it, node); break;
    case 4: status = tp_planner_next_changed(it, spoil(&node)); break;
    case 5: status = tp_planner_usage(it, spoil(&usage)); break;
    case 6: status = tp_forward_next_hop(it, node, spoil(&edge), spoil(&value)); break;
    case 7:
        if (named(tp_forward_route(it, node, spoil(&route))) == TP_OK)
            status = tp_forward_undelivered(it, node, route.id + below(2), spoil(&route));
        break;
    case 8:
        status = value      ? tp_fail_edge(it, edge)
                 : below(2) ? tp_fail_node(it, edge)
                            : tp_fail_risk(it, edge);
        break;
    case 9:
        status = tp_get_tails(tp_planner_network(it), edge, spoil(edges), room, spoil(&value));
        break;
    case 10:
        status = tp_get_edges_between(tp_planner_network(it), node, value, spoil(edges), room,
                                      spoil(&edge));
        break;
    case 11: status = tp_planner_census(it, spoil(&(tp_census)TP_CENSUS)); break;
    case 12:
    case 13: check_served(node); break;
    default: status = tp_planner_work(it, edge * 100u);
    }
    check_and_free(edges, room * sizeof *edges);
    return status;
}

/* Addresses and messages are bytes, which no pointer is misaligned for. */
static void *or_null(void *pointer) { return rarely() ? NULL : pointer; }

static tp_status call_the_root(void) {
    uint32_t call = below(26), count = below(9), room = below(4);
    tp_address node = {{0}}, *hops = guarded(room * sizeof *hops);
    tp_rpl_parent parents[3] = {{{{0}}, 0}};
    tp_rpl_path route = TP_RPL_PATH(hops, room), other = TP_RPL_PATH(hops, room);
    tp_destination destination = TP_DESTINATION;
    tp_rpl_dao dao = TP_RPL_DAO;
    tp_rpl_target target = TP_RPL_TARGET;
    tp_usage usage = TP_USAGE;
    tp_rpl *it = rarely() ? (tp_rpl *)planner : spoil(rpl);
    tp_status status = TP_OK;
    uint8_t bytes[50] = {155, 2, [8] = 5, 18, 0, 128, [28] = 6, 20, 0, 0x80};
    node.bytes[15] = bytes[27] = (uint8_t)below(9);
    for (int at = 0; at < 3; at++) parents[at].address.bytes[15] = bytes[49] = (uint8_t)below(9);
    bytes[32] = (uint8_t)below(256), bytes[33] = (uint8_t)below(3);
    if (rarely()) bytes[below(sizeof bytes)] = (uint8_t)below(256);
    switch (call) {
    case 0: status = tp_rpl_forget(it, or_null(&node)); break;
    case 1:
        status = tp_rpl_get_parents(it, or_null(&node), or_null(parents), room, spoil(&count));
        break;
    case 2:
        named(tp_rpl_census(it, spoil(&(tp_census)TP_CENSUS)));
        status = tp_rpl_destination(it, or_null(&node), spoil(&destination));
        break;
    case 3:
        status =
            below(2) ? tp_rpl_next_changed(it, or_null(&node)) : tp_rpl_usage(it, spoil(&usage));
        break;
    case 4: status = tp_rpl_routes(it, or_null(&node), spoil(&route), spoil(&other)); break;
    case 5:
        if (named(tp_rpl_route(it, or_null(&node), spoil(&route))) != TP_OK) break;
        named(tp_rpl_write_header(or_null(hops), route.length, 17, or_null(bytes), below(51),
                                  spoil(&count)));
        status = tp_rpl_undelivered(it, or_null(&node), route.id, spoil(&other));
        break;
    case 6: status = tp_rpl_fail_link(it, or_null(&parents[0].address), or_null(&node)); break;
    case 7:
        status = tp_rpl_take_dao(it, or_null(bytes), sizeof bytes, number(200), spoil(&dao));
        break;
    case 8: status = tp_rpl_expire(it, number(200), spoil(&count)); break;
    case 9:
        status =
            tp_rpl_take_unreachable(it, or_null(&node), or_null(bytes), below(51), or_null(&node));
        break;
    case 10:
    case 11: status = tp_rpl_work(it, below(256) * 20u); break;
    case 12: status = tp_rpl_restore_link(it, or_null(&parents[0].address), or_null(&node)); break;
    case 13: status = tp_rpl_set_metric(it, &parents[0].address, or_null(&node), number(9)); break;
    case 14:
        status = below(2) ? tp_rpl_set_leaf(it, or_null(&node), (uint8_t)(126 + below(4)),
                                            or_null(&parents[0].address))
                          : tp_rpl_forget_leaf(it, or_null(&node), (uint8_t)(126 + below(4)));
        break;
    case 15:
        named(tp_rpl_next_target(it, spoil(&count), number(200), spoil(&target)));
        if (below(2)) ((uint8_t *)&target)[below(60)] = (uint8_t)below(256);
        if (below(2)) target.link_states[0] = (uint8_t)below(5);
        status = tp_rpl_restore(it, spoil(&target), number(200));
        break;
    case 16:
        named(tp_rpl_write_ack(or_null(bytes), below(51), 0, (uint8_t *)hops, 16 * room,
                               spoil(&count)));
        status = tp_rpl_take_dao_from(it, or_null(&node), bytes, sizeof bytes, 0, spoil(&dao));
        break;
    case 17: status = below(4) ? TP_OK : tp_rpl_add_address(it, or_null(&node)); break;
    case 18:
        status = tp_rpl_get_target(it, or_null(&node), (uint8_t)(126 + below(4)), number(200),
                                   spoil(&target));
        break;
    case 19: status = tp_rpl_next_target_change(it, number(200), spoil(&count), spoil(&target)); break;
    default: status = tp_rpl_set_parents(it, or_null(&node), or_null(parents), room);
    }
    check_and_free(hops, room * sizeof *hops);
    return status;
}
