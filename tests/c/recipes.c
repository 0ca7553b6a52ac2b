/* Runs the code of docs/recipes.md and docs/firmware.md, which the test puts before this. */
#include "test.h"

static uint64_t memory[TP_PLANNER_SIZE(8, 16, 8, 0, 0, 32) / 8];
static const tp_capacity capacity = TP_CAPACITY(8, 16, 8, 0);

static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }

static tp_router *with_links(tp_router *router, int nodes, const uint32_t (*links)[3], int count) {
    if (router == NULL) OK(tp_init(memory, sizeof memory, &capacity, &router));
    for (int node = 0; node < nodes; node++) OK(tp_add_node(router, NULL));
    for (int at = 0; at < count; at++) OK(tp_add_link(router, links[at][0], links[at][1], links[at][2], NULL));
    return router;
}

/* Three ways from node 0 to node 4, by nodes 1, 2 and 3. */
static const uint32_t fan[6][3] = {{0, 1, 1}, {1, 4, 1}, {0, 2, 2}, {2, 4, 2}, {0, 3, 3}, {3, 4, 3}};

static tp_planner *planner_on_fan(void) {
    tp_settings settings = TP_SETTINGS(0, 32, lock, unlock);
    tp_planner *planner;
    settings.in_use = TP_USE_SHORTEST;
    OK(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
    with_links(tp_planner_network(planner), 5, fan, 6);
    return planner;
}

static uint32_t settled_next_hop(tp_planner *planner) {
    uint32_t next;
    OK(tp_planner_work(planner, UINT64_MAX));
    OK(tp_forward_next_hop(planner, 4, NULL, &next));
    return next;
}

static uint64_t exact_cost(tp_router *router, uint32_t source, uint32_t sink) {
    tp_query query = TP_QUERY(source, sink);
    tp_answer answer = TP_ANSWER;
    query.epsilon_ppm = 0;
    OK(tp_solve(router, &query, &answer));
    EXPECT(answer.status, TP_OPTIMAL);
    return answer.cost;
}

static void a_dear_node_is_passed_by(void) {
    const uint32_t node_cost[] = {500, 100, 0, 0, 7};
    tp_router *router = with_links(NULL, 5, NULL, 0);
    for (int at = 0; at < 6; at++) OK(add_link_with_tolls(router, fan[at][0], fan[at][1], fan[at][2], node_cost));
    EXPECT(exact_cost(router, 0, 4), 6 + 7);
    EXPECT(exact_cost(router, 4, 0), 6 + 500);
}

static void both_ends_get_the_same_routes(void) {
    const uint32_t ties[6][3] = {{0, 1, 1}, {1, 4, 3}, {0, 2, 2}, {2, 4, 2}, {0, 3, 3}, {3, 4, 1}};
    uint32_t edges[2][2][2];
    for (int end = 0; end < 2; end++) {
        tp_router *router = with_links(NULL, 5, ties, 6);
        tp_answer answer = TP_ANSWER;
        OK(solve_for_both_ends(router, 4 * end, 4 - 4 * end, &answer));
        for (int index = 0; index < 2; index++) {
            tp_route route = TP_ROUTE(edges[end][index], NULL, 2);
            OK(tp_get_route(router, index, &route));
        }
    }
    EXPECT(memcmp(edges[0], edges[1], sizeof edges[0]), 0);
}

static void the_dearer_route_has_the_fewest_hops(void) {
    uint32_t links[7][3] = {{0, 5, 1}, {0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {3, 5, 1}, {0, 4, 2}, {4, 5, 2}};
    for (int at = 0; at < 7; at++) links[at][2] = weight_with_hop(links[at][2]);
    uint32_t cost = (uint32_t)exact_cost(with_links(NULL, 6, (const uint32_t(*)[3])links, 7), 0, 5);
    TRUE(cost_without_hops(cost) == 4 && cost % SCALE == 2);
}

static void flows_go_round_full_edges_until_none_fits(void) {
    tp_router *router = with_links(NULL, 5, fan, 6);
    uint32_t left[ALL_EDGES] = {10, 10, 15, 15, 10, 10};
    TRUE(place_flow(router, 0, 4, 8, left) && place_flow(router, 0, 4, 7, left));
    TRUE(!place_flow(router, 0, 4, 3, left));
    TRUE(left[1] == 2 && left[3] == 0 && left[5] == 3);
}

static void two_trees_reach_all_receivers_but_not_in_a_ring(void) {
    const uint32_t receivers[] = {1, 2};
    const uint32_t links[5][3] = {{0, 1, 1}, {1, 2, 1}, {0, 2, 3}, {0, 3, 2}, {3, 1, 2}};
    tp_answer answer = TP_ANSWER;
    OK(solve_trees(with_links(NULL, 4, links, 5), 0, receivers, 2, &answer));
    TRUE(answer.route_count == 2 && answer.cost == 4);
    OK(solve_trees(with_links(NULL, 3, links, 3), 0, receivers, 2, &answer));
    EXPECT(answer.status, TP_NO_PAIR);
}

static void the_routes_end_at_two_gateways(void) {
    tp_router *router = with_links(NULL, 6, fan, 6);
    OK(add_gateway(router, 1, 5));
    OK(add_gateway(router, 3, 5));
    EXPECT(exact_cost(router, 0, 5), 3);
}

static void a_link_returns_only_once_it_has_lasted(void) {
    tp_planner *planner = planner_on_fan();
    struct link link = {0, 1, 1, 0};
    on_carrier(planner, &link, 0, 100);
    on_carrier(planner, &link, 1, 101);
    on_carrier(planner, &link, 1, 120);
    every_second(planner, &link, 130);
    EXPECT(settled_next_hop(planner), 2);
    every_second(planner, &link, 131);
    EXPECT(settled_next_hop(planner), 1);
}

static void a_table_keeps_the_last_route_of_a_destination(void) {
    static uint64_t for_table[TP_TABLE_SIZE(5, 12) / 8];
    tp_router *router = with_links(NULL, 5, fan, 2);
    tp_route route = TP_ROUTE(NULL, NULL, 0);
    tp_table *table;
    OK(tp_table_init(for_table, sizeof for_table, 5, 12, lock, unlock, &table));
    OK(refresh(router, table, 0, 4));
    OK(tp_table_route(table, 4, &route));
    EXPECT(route.cost, 2);
    OK(tp_table_init(for_table, sizeof for_table, 5, 6, lock, unlock, &table));
    EXPECT(refresh(router, table, 0, 4), TP_ERR_ROUTES_TOO_LONG);
}

static void an_advertisement_sets_its_own_direction_of_a_link(void) {
    tp_planner *planner = planner_on_fan();
    on_advertisement(planner, 1, 0, 50);
    EXPECT(settled_next_hop(planner), 1);
    on_advertisement(planner, 0, 1, 50);
    EXPECT(settled_next_hop(planner), 2);
    EXPECT(fail_over(planner, 2, 4), 3);
}

int main(void) {
    a_dear_node_is_passed_by();
    both_ends_get_the_same_routes();
    the_dearer_route_has_the_fewest_hops();
    flows_go_round_full_edges_until_none_fits();
    two_trees_reach_all_receivers_but_not_in_a_ring();
    the_routes_end_at_two_gateways();
    a_link_returns_only_once_it_has_lasted();
    a_table_keeps_the_last_route_of_a_destination();
    an_advertisement_sets_its_own_direction_of_a_link();
    return 0;
}
