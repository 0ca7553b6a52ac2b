/* The tour's second half: reading a network back, the planner, and an RPL root. */
#include "../networks/mesh.h"
#include "tour.h"
#include "twinpath_rpl.h"

static void print_usage(const char *title, const tp_usage *usage) {
    board_print(title);
    print_number(" steps ", (uint32_t)usage->steps);
    print_number(" hops ", usage->hops);
    board_print("\n");
}

static void settle(tp_planner *planner, const char *title) {
    tp_destination destination = TP_DESTINATION;
    tp_usage usage = TP_USAGE;
    tp_census census = TP_CENSUS;
    uint32_t node;
    do CALL(tp_planner_work(planner, 500));
    while (status == TP_PAUSED);
    while (tp_planner_next_changed(planner, &node) == TP_OK) {
        if (tp_planner_destination(planner, node, &destination) != TP_OK) continue;
        print_number(" ", node);
        print_number(":", (uint32_t)(destination.protection - TP_PROTECTION_UNPROVEN));
    }
    CALL(tp_planner_census(planner, &census));
    print_number(" protected ", census.protected_count);
    CALL(tp_planner_usage(planner, &usage));
    print_usage(title, &usage);
}

static void tour_reading(const tp_router *network, uint32_t edge) {
    tp_edge_info link = TP_EDGE_INFO;
    tp_node_info node = TP_NODE_INFO;
    uint32_t found, count;
    CALL(tp_get_edge(network, edge, &link));
    CALL(tp_get_node(network, link.head, &node));
    CALL(tp_get_tails(network, edge, &found, 1, &count));
    REQUIRE(node.up && found == link.tail);
    CALL(tp_get_edges_between(network, link.tail, link.head, &found, 1, &count));
    REQUIRE(count == 1 && found == edge);
}

static void tour_planner(void) {
    static const uint32_t site = 4;
    static uint32_t edges[2][24];
    tp_capacity capacity = TP_SET_CAPACITY(MESH_NODES, MESH_EDGES, 0, 0, 1);
    tp_settings settings = TP_SETTINGS(MESH_NODE_BORDER, 800, board_lock, board_unlock);
    tp_path route = TP_PATH(edges[0], NULL, 24), other = TP_PATH(edges[1], NULL, 24);
    tp_planner *planner;
    uint32_t edge;
    settings.in_use = TP_USE_SHORTEST;
    CALL(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
    tp_router *network = tp_planner_network(planner);
    CALL(tp_load(network, &mesh_topology));
    CALL(tp_set_node_risks(network, MESH_NODE_M30, &site, 1));
    CALL(tp_planner_set_served(planner, MESH_NODE_M01, 0));
    settle(planner, " cold start");

    CALL(tp_forward_routes(planner, MESH_NODE_M57, &route, &other));
    print_number(" costs ", route.cost);
    print_number(" and ", other.cost);
    for (int report = 0; report < 3; report++) {
        CALL(tp_forward_route(planner, MESH_NODE_M57, &route));
        CALL(tp_forward_undelivered(planner, MESH_NODE_M57, route.id, &other));
    }
    settle(planner, " distrusts");
    CALL(tp_planner_trust(planner, MESH_NODE_M57));
    CALL(tp_forward_route(planner, MESH_NODE_M57, &route));
    CALL(tp_forward_next_hop(planner, MESH_NODE_M57, &edge, NULL));
    REQUIRE(edge == edges[0][0]);
    tour_reading(network, edge);
    CALL(tp_fail_edge(planner, edge));
    CALL(tp_forward_route(planner, MESH_NODE_M57, &route));
    CALL(tp_fail_node(planner, MESH_NODE_M47));
    CALL(tp_fail_risk(planner, site));
    settle(planner, " failures");
    CALL(tp_planner_set_risk_up(planner, site, 1));
    CALL(tp_set_edge_up(network, edge, 1));
    CALL(tp_remove_node(network, MESH_NODE_M47));
    settle(planner, " repairs");
}

#define MESH_ADDRESS(last) 0xfd, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, last

static void tour_rpl(void) {
    static const tp_address at[] = {
        {{MESH_ADDRESS(1)}}, {{MESH_ADDRESS(2)}}, {{MESH_ADDRESS(3)}}, {{MESH_ADDRESS(4)}},
        {{MESH_ADDRESS(5)}}, {{MESH_ADDRESS(6)}}};
    static const uint8_t dao[] = {
        155, 2,  0, 0,    0,    0x80, 0, 7,               /* DAO 7, which wants an answer */
        5,   18, 0, 128,  MESH_ADDRESS(4),                /* the target */
        6,   20, 0, 0x80, 1,    2,    MESH_ADDRESS(2),    /* its best parent, for two minutes */
        6,   20, 0, 0x20, 1,    2,    MESH_ADDRESS(3)};   /* and its other */
    static const uint8_t unreachable[] = {
        1, 0, 0, 0, 0, 0, 0, 0, 0x60, 0, 0, 0, 0, 0, 59, 63, MESH_ADDRESS(1), MESH_ADDRESS(4)};
    static tp_address hops[2][3], node;
    static uint8_t header[32];
    static tp_rpl_config config = TP_RPL_CONFIG(4, 4);
    static tp_rpl_target target = TP_RPL_TARGET;
    static tp_census census = TP_CENSUS;
    tp_settings settings = TP_SETTINGS(0, 12, board_lock, board_unlock);
    tp_rpl_path route = TP_RPL_PATH(hops[0], 3), other = TP_RPL_PATH(hops[1], 3);
    tp_rpl_parent parent = {{{MESH_ADDRESS(1)}}, 0};
    tp_destination destination = TP_DESTINATION;
    tp_rpl_dao taken = TP_RPL_DAO;
    tp_usage usage = TP_USAGE;
    tp_rpl *rpl;
    uint32_t count;

    config.address = at[0];
    config.leaves = 1;
    CALL(tp_rpl_init(memory, TP_RPL_SIZE(4, 4, 12) + TP_RPL_LEAF_BYTES, &config, &settings, &rpl));
    CALL(tp_rpl_add_address(rpl, &at[4]));
    CALL(tp_rpl_take_dao(rpl, dao, sizeof dao, 0, &taken)); /* The tour has superseded calls too. */
    CALL(tp_rpl_write_ack(dao, sizeof dao, 0, header, sizeof header, &count));
    REQUIRE(count == 8 && header[6] == 7);
    CALL(tp_rpl_set_parents(rpl, &at[1], &parent, 1));
    CALL(tp_rpl_set_parents(rpl, &at[2], &parent, 1));
    CALL(tp_rpl_get_parents(rpl, &at[3], &parent, 1, &count));
    REQUIRE(taken.sequence == 7 && taken.wants_ack && count == 2);
    CALL(tp_rpl_work(rpl, 10000));
    CALL(tp_rpl_next_changed(rpl, &node));
    CALL(tp_rpl_destination(rpl, &at[3], &destination));
    CALL(tp_rpl_routes(rpl, &at[3], &route, &other));
    REQUIRE(destination.protection == TP_PROTECTION_PROTECTED && hops[0][0].bytes[15] == 2);
    CALL(tp_rpl_write_header(route.hops, route.length, 17, header, sizeof header, &count));
    for (uint32_t byte = 0; byte < count; byte++) print_number(" ", header[byte]);

    CALL(tp_rpl_undelivered(rpl, &at[3], route.id, &other));
    CALL(tp_rpl_take_unreachable(rpl, &at[2], unreachable, sizeof unreachable, &node));
    CALL(tp_rpl_route(rpl, &at[3], &route));
    REQUIRE(hops[0][0].bytes[15] == 2);
    CALL(tp_rpl_get_target(rpl, &at[3], 128, 0, &target));
    REQUIRE(target.link_states[0] + target.link_states[1] == TP_RPL_LINK_LAST_RESORT);
    CALL(tp_rpl_next_target_change(rpl, 0, &count, &target));
    REQUIRE(count == TP_RPL_TARGET_CAME);
    CALL(tp_rpl_fail_link(rpl, &at[2], &at[3]));
    CALL(tp_rpl_fail_link(rpl, &at[0], &at[1]));
    REQUIRE(tp_rpl_route(rpl, &at[3], &route) == TP_ERR_NO_ROUTE);
    CALL(tp_rpl_restore_link(rpl, &at[0], &at[1]));
    CALL(tp_rpl_set_metric(rpl, &at[0], &at[1], 5));
    CALL(tp_rpl_take_dao_from(rpl, &at[3], dao, sizeof dao, 0, &taken));

    CALL(tp_rpl_set_leaf(rpl, &at[5], 128, &at[3]));
    count = 0;
    while (tp_rpl_next_target(rpl, &count, 0, &target) == TP_OK && !target.is_leaf)
        CALL(tp_rpl_restore(rpl, &target, 0));
    CALL(tp_rpl_forget_leaf(rpl, &at[5], 128));
    CALL(tp_rpl_restore(rpl, &target, 0));
    CALL(tp_rpl_route(rpl, &at[5], &route));
    CALL(tp_rpl_census(rpl, &census));
    REQUIRE(route.needs_tunnel && route.length == 2 && census.unreachable_count == 0);
    CALL(tp_rpl_expire(rpl, 121, &count));
    REQUIRE(count == 1);
    CALL(tp_rpl_forget(rpl, &at[1]));
    CALL(tp_rpl_usage(rpl, &usage));
    print_usage(" rpl", &usage);
}
