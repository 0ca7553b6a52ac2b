/* Each macro's buffer is just enough, shorter structs still work, and the safe forms are safe. */
#include "test.h"
#include "twinpath_rpl.h"

static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }

static void planners_fit_their_macros(uint32_t nodes, uint32_t edges, uint32_t others,
                                      uint32_t hops) {
    tp_capacity capacity = TP_SET_CAPACITY(nodes, edges, others % 3, others % 5, others % 7);
    tp_rpl_config config = TP_RPL_CONFIG(nodes, edges);
    tp_settings settings = TP_SETTINGS(0, hops, lock, unlock);
    size_t size = TP_PLANNER_SIZE(nodes, edges, others % 3, others % 5, others % 7, hops);
    void *buffer = guarded(size);
    tp_planner *planner;
    tp_rpl *rpl;
    settings.in_use = TP_USE_SHORTEST;
    EXPECT(tp_planner_init(buffer, size - 8, &capacity, &settings, &planner),
           TP_ERR_MEMORY_TOO_SMALL);
    OK(tp_planner_init(buffer, size, &capacity, &settings, &planner));
    /* Revision 2 had no room for hyperpaths' costs, and no choice of the route in use. */
    settings.size = offsetof(tp_settings, in_use);
    OK(tp_planner_init(buffer, size - (others % 3 ? 8 * nodes : 0), &capacity, &settings,
                       &planner));
    check_and_free(buffer, size);

    config.address.bytes[15] = 1;
    config.retry_after = 60, config.leaves = others;
    buffer = guarded(size = TP_RPL_SIZE(nodes, edges, hops) + others * TP_RPL_LEAF_BYTES);
    EXPECT(tp_rpl_init(buffer, size - 8, &config, &settings, &rpl), TP_ERR_MEMORY_TOO_SMALL);
    OK(tp_rpl_init(buffer, size, &config, &settings, &rpl));
    /* Revision 2 had no room for leaves or for links' timers. */
    config.size = offsetof(tp_rpl_config, leaves);
    size_t added = others * TP_RPL_LEAF_BYTES + 2 * edges;
    OK(tp_rpl_init(buffer, size - added, &config, &settings, &rpl));
    check_and_free(buffer, size);
}

/* Two nodes with `routes` links between them, of the weights 1, 2 and so on. */
static tp_router *bundle(void *buffer, size_t size, uint32_t routes) {
    tp_capacity capacity = TP_CAPACITY(2, routes, 0, 0);
    tp_router *router;
    OK(tp_init(buffer, size, &capacity, &router));
    for (int node = 0; node < 2; node++) OK(tp_add_node(router, NULL));
    for (uint32_t link = 1; link <= routes; link++) OK(tp_add_link(router, 0, 1, link, NULL));
    return router;
}

static void sets_fit_their_macro(uint32_t routes) {
    size_t size = TP_SET_MEMORY_SIZE(2, routes, 0, 0, 0, routes);
    void *buffer = guarded(size);
    tp_query query = TP_QUERY(0, 1);
    tp_answer answer = TP_ANSWER;
    query.routes = routes;
    EXPECT(tp_solve(bundle(buffer, size - 8, routes), &query, &answer), TP_ERR_ROUTE_COUNT);
    OK(tp_solve(bundle(buffer, size, routes), &query, &answer));
    TRUE(answer.route_count == routes && answer.cost == routes);
    check_and_free(buffer, size);
}

static void a_query_of_the_first_release_may_have_anything_in_its_padding(tp_router *router) {
    tp_query query = TP_QUERY(0, 1);
    tp_answer answer = TP_ANSWER;
    size_t used = offsetof(tp_query, exclude_count) + sizeof query.exclude_count;
    query.size = offsetof(tp_query, ends);
    memset((char *)&query + used, 0xff, sizeof query - used);
    OK(tp_solve(router, &query, &answer));
    EXPECT(answer.cost, 2);
}

static void a_planner_writes_nothing_beyond_the_structs_of_revision_2(void) {
    static uint64_t memory[TP_PLANNER_SIZE(2, 1, 0, 0, 0, 0) / 8];
    tp_capacity capacity = TP_CAPACITY(2, 1, 0, 0);
    tp_settings settings = TP_SETTINGS(0, 0, lock, unlock);
    tp_path path = TP_PATH(NULL, NULL, 0);
    tp_usage usage = TP_USAGE;
    tp_census census = TP_CENSUS;
    tp_planner *planner;
    settings.in_use = TP_DISJOINT_NODES;
    EXPECT(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner), TP_ERR_OPTION);
    settings.size = offsetof(tp_settings, in_use);
    OK(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
    for (int node = 0; node < 2; node++) OK(tp_add_node(tp_planner_network(planner), NULL));
    OK(tp_add_link(tp_planner_network(planner), 0, 1, 7, NULL));
    OK(tp_planner_work(planner, 1000));
    OK(tp_planner_census(planner, &census));
    TRUE(census.one_route_count == 1 && census.cramped_count == 1 && census.protected_count == 0);
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        path.size = is_whole ? sizeof path : offsetof(tp_path, cost);
        usage.size = is_whole ? sizeof usage : offsetof(tp_usage, needed_hops);
        OK(tp_forward_route(planner, 1, &path));
        OK(tp_planner_usage(planner, &usage));
        TRUE(path.length == 1 && path.cost == (is_whole ? 7 : TP_NO_COST));
        TRUE(usage.cramped && usage.needed_hops == (is_whole ? 1 : 0));
    }
}

static void a_planner_is_empty_again_after_a_load_that_fails(void) {
    static uint64_t memory[TP_PLANNER_SIZE(2, 2, 0, 0, 0, 4) / 8];
    tp_capacity capacity = TP_CAPACITY(2, 2, 0, 0);
    tp_settings settings = TP_SETTINGS(0, 4, lock, unlock);
    tp_edge edges[] = {{TP_LINK, 0, 1, 1, 1, NULL, 0, NULL, 0}, {TP_LINK, 0, 9, 2, 2, NULL, 0, NULL, 0}};
    tp_topology topology = {sizeof topology, 2, edges, 2, NULL, 0};
    tp_planner *planner;
    uint32_t edge, next;
    OK(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
    EXPECT(tp_load(tp_planner_network(planner), &topology), TP_ERR_UNKNOWN_NODE);
    EXPECT(tp_fail_edge(planner, 0), TP_ERR_UNKNOWN_EDGE);
    EXPECT(tp_fail_node(planner, 1), TP_ERR_UNKNOWN_NODE);
    edges[1].head = 1;
    OK(tp_load(tp_planner_network(planner), &topology));
    OK(tp_planner_work(planner, 1000));
    OK(tp_forward_next_hop(planner, 1, &edge, &next));
    TRUE(edge == 0 && next == 1);
}

static void a_target_starts_with_harmless_values_and_unknown_ones_are_refused(void) {
    static uint64_t memory[(TP_RPL_SIZE(2, 2, 0) + TP_RPL_LEAF_BYTES) / 8];
    tp_rpl_config config = TP_RPL_CONFIG(2, 2);
    tp_settings settings = TP_SETTINGS(0, 0, lock, unlock);
    tp_rpl_target router = TP_RPL_TARGET, leaf = TP_RPL_TARGET;
    tp_address hops[2], stranger = {{0x20, 1}};
    tp_rpl_path path = TP_RPL_PATH(hops, 2);
    tp_rpl *rpl;
    config.address = (tp_address){{0xfd, [15] = 1}}, config.leaves = 1;
    OK(tp_rpl_init(memory, sizeof memory, &config, &settings, &rpl));
    router.address = (tp_address){{0xfd, [15] = 2}}, router.links[0].parent = config.address;
    leaf.address = (tp_address){{0xfd, [15] = 3}}, leaf.links[0].parent = router.address;
    router.link_count = leaf.link_count = leaf.is_leaf = 1;
    OK(tp_rpl_restore(rpl, &router, 100));
    OK(tp_rpl_restore(rpl, &leaf, 100));
    OK(tp_rpl_expire(rpl, 100000, NULL));
    OK(tp_rpl_route(rpl, &leaf.address, &path));
    EXPECT(tp_rpl_route(rpl, &stranger, &path), TP_ERR_UNKNOWN_DESTINATION);
    router.links[0].reserved = 1;
    EXPECT(tp_rpl_restore(rpl, &router, 100), TP_ERR_OPTION);
}

static void a_root_touches_nothing_beyond_the_structs_of_revision_3(void) {
    static uint64_t memory[TP_RPL_SIZE(2, 2, 0) / 8];
    static const uint8_t message[50] = {155, 2, [8] = 5, 18, 0, 128, 0xfd, [27] = 2,
                                        6, 20, 0, 0x80, 240, 9, 0xfd, [49] = 1};
    tp_rpl_config config = TP_RPL_CONFIG(2, 2);
    tp_settings settings = TP_SETTINGS(0, 0, lock, unlock);
    tp_rpl_target target = TP_RPL_TARGET;
    tp_rpl_dao dao = TP_RPL_DAO;
    tp_address lamp = {{0xfd, [15] = 2}}, hop;
    tp_rpl_path path = TP_RPL_PATH(&hop, 1);
    tp_rpl *rpl;
    config.address = (tp_address){{0xfd, [15] = 1}};
    config.size = offsetof(tp_rpl_config, default_metric), config.default_metric = 77;
    dao.size = offsetof(tp_rpl_dao, deferred), dao.deferred = 77;
    target.size = offsetof(tp_rpl_target, link_states), target.link_states[0] = 77;
    OK(tp_rpl_init(memory, sizeof memory, &config, &settings, &rpl));
    OK(tp_rpl_take_dao_from(rpl, &lamp, message, sizeof message, 0, &dao));
    OK(tp_rpl_fail_link(rpl, &config.address, &lamp));
    OK(tp_rpl_get_target(rpl, &lamp, 128, 0, &target));
    TRUE(dao.deferred == 77 && target.link_states[0] == 77);
    OK(tp_rpl_restore(rpl, &target, 0));
    OK(tp_rpl_route(rpl, &lamp, &path));
    target.size = sizeof target;
    EXPECT(tp_rpl_restore(rpl, &target, 0), TP_ERR_OPTION);
    target.link_states[0] = TP_RPL_LINK_FAILED;
    OK(tp_rpl_restore(rpl, &target, 0));
    EXPECT(tp_rpl_route(rpl, &lamp, &path), TP_ERR_NO_ROUTE);
}

static void a_loss_is_reported_even_if_the_new_route_has_nowhere_to_go(void) {
    static uint64_t memory[TP_PLANNER_SIZE(2, 2, 0, 0, 0, 4) / 8];
    tp_capacity capacity = TP_CAPACITY(2, 2, 0, 0);
    tp_settings settings = TP_SETTINGS(0, 4, lock, unlock);
    tp_edge edges[] = {TP_LINK_EDGE(0, 1, 1, 1), TP_ARC_EDGE(0, 1, 2)};
    tp_topology topology = {sizeof topology, 2, edges, 2, NULL, 0};
    for (int is_null = 0; is_null < 2; is_null++) {
        uint32_t edge;
        tp_path path = TP_PATH(&edge, NULL, 1), too_short = TP_PATH(&edge, NULL, 0);
        tp_planner *planner;
        OK(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
        OK(tp_load(tp_planner_network(planner), &topology));
        OK(tp_planner_work(planner, 1000));
        OK(tp_forward_route(planner, 1, &path));
        EXPECT(edge, 0);
        EXPECT(tp_forward_undelivered(planner, 1, path.id, is_null ? NULL : &too_short),
               is_null ? TP_OK : TP_ERR_OUTPUT_TOO_SMALL);
        OK(tp_forward_route(planner, 1, &path));
        EXPECT(edge, 1);
    }
}

static void the_safe_forms_tell_kinds_apart(tp_router *router) {
    static uint64_t for_table[TP_TABLE_SIZE(1, 8) / 8];
    tp_query query = TP_QUERY(0, 1);
    tp_route route = TP_ROUTE(NULL, NULL, 0);
    tp_table *table;
    EXPECT(tp_set_rule(&query, TP_NODE), TP_ERR_OPTION);
    OK(tp_set_rule(&query, query.rule));
    OK(tp_table_init(for_table, sizeof for_table, 1, 8, lock, unlock, &table));
    OK(tp_table_publish(table, 0, router));
    OK(tp_table_fail_edge(table, 0));
    OK(tp_table_route(table, 0, &route));
    EXPECT(route.cost, 2);
    OK(tp_table_fail_node(table, 0)); /* The source. */
    TRUE(tp_table_route(table, 0, &route) != TP_OK);
    OK(tp_table_restore_node(table, 0));
    OK(tp_table_restore_edge(table, 0));
    OK(tp_table_route(table, 0, &route));
    EXPECT(route.cost, 1);
}

int main(void) {
    static const uint32_t counts[] = {1, 2, 7, 500};
    static uint64_t memory[TP_MEMORY_SIZE(2, 2, 0, 0) / 8];
    for (uint32_t at = 0; at < 16 * 35; at++)
        planners_fit_their_macros(counts[at % 4], counts[at / 4 % 4], at / 16, at % 11 * 37);
    for (uint32_t routes = 3; routes <= 8; routes++) sets_fit_their_macro(routes);
    tp_router *router = bundle(memory, sizeof memory, 2);
    a_query_of_the_first_release_may_have_anything_in_its_padding(router);
    the_safe_forms_tell_kinds_apart(router);
    a_planner_writes_nothing_beyond_the_structs_of_revision_2();
    a_planner_is_empty_again_after_a_load_that_fails();
    a_loss_is_reported_even_if_the_new_route_has_nowhere_to_go();
    a_target_starts_with_harmless_values_and_unknown_ones_are_refused();
    a_root_touches_nothing_beyond_the_structs_of_revision_3();
    return 0;
}
