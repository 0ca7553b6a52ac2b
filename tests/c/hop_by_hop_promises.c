/* What the header says of tp_find_segments, tp_start_backups and tp_next_backup. */
#include "test.h"

enum { S, A, T, HUB, NODES, EDGES = 5 };
static const uint32_t duct = 7;
static const tp_edge rows[] = {
    {TP_LINK, S, HUB, 1, 0, NULL, 0, &duct, 1}, {TP_LINK, A, HUB, 1, 0, NULL, 0, NULL, 0},
    {TP_LINK, T, HUB, 1, 0, NULL, 0, NULL, 0},  {TP_LINK, S, A, 5, 5, NULL, 0, NULL, 0},
    {TP_LINK, A, T, 5, 5, NULL, 0, NULL, 0},    {TP_MEDIUM, 0, HUB, 0, 0, NULL, 0, NULL, 0}};

static tp_router *load(void *buffer, size_t size) {
    static const tp_topology topology = {sizeof topology, NODES, rows, EDGES + 1, NULL, 0};
    tp_capacity capacity = TP_CAPACITY(NODES, EDGES, 0, 1);
    tp_router *router;
    OK(tp_init(buffer, size, &capacity, &router));
    OK(tp_load(router, &topology));
    return router;
}

static void backups_come_one_at_a_time_until_the_network_changes(tp_router *router) {
    tp_backups_request request = TP_BACKUPS_REQUEST(S);
    tp_backup it = TP_BACKUP;
    tp_answer answer = TP_ANSWER;
    EXPECT(tp_next_backup(router, 1, &it), TP_ERR_NO_SEARCH);
    request.protect = TP_NODE;
    EXPECT(tp_start_backups(router, &request), TP_ERR_OPTION);
    request.protect = TP_DISJOINT_NODES_AND_RISKS;
    OK(tp_start_backups(router, &request));
    EXPECT(tp_resume(router, 1, &answer), TP_ERR_NO_SEARCH);
    EXPECT(tp_next_backup(router, 1, &it), TP_PAUSED);
    TRUE(it.steps > 0);

    OK(tp_next_backup(router, UINT64_MAX, &it));
    if (it.destination == A) OK(tp_next_backup(router, UINT64_MAX, &it));
    TRUE(it.destination == T && it.primary.edge == 0 && it.primary.node == T && !it.is_limited);
    TRUE(it.protects == TP_DISJOINT_LINKS_AND_RISKS && it.cost == 10);
    TRUE(it.next_hop.edge == 3 && it.next_hop.node == A);
    TRUE(it.segment_count == 1 && it.segments[0].edge == 4 && it.segments[0].node == T);
    while (tp_next_backup(router, UINT64_MAX, &it) == TP_OK) EXPECT(it.destination, A);
    EXPECT(tp_next_backup(router, 0, &it), TP_DONE);

    request.max_segments = 0;
    OK(tp_start_backups(router, &request));
    do OK(tp_next_backup(router, UINT64_MAX, &it));
    while (it.destination != T);
    TRUE(it.protects == TP_UNPROTECTED && it.is_limited);
    OK(tp_set_weight(router, 4, 5, 5));
    EXPECT(tp_next_backup(router, 1, &it), TP_ERR_NO_SEARCH);
    request.source = HUB;
    EXPECT(tp_start_backups(router, &request), TP_ERR_MEDIUM);
}

static void segments_leave_the_answer_as_it_is(tp_router *router) {
    static const uint32_t slow_lan[EDGES][2] = {{9, 0}, {9, 0}, {9, 0}, {1, 1}, {1, 1}};
    size_t size = TP_SEGMENTS_SCRATCH_SIZE(NODES);
    void *scratch = guarded(size);
    uint32_t edges[NODES];
    tp_query query = TP_QUERY(S, T);
    tp_answer answer = TP_ANSWER;
    tp_route route = TP_ROUTE(edges, NULL, NODES);
    tp_steering it = TP_STEERING;
    OK(tp_solve(router, &query, &answer));
    OK(tp_get_route(router, 1, &route));
    tp_segments_request request = TP_SEGMENTS_REQUEST(S, edges, route.length);
    EXPECT(tp_find_segments(router, &request, scratch, size - 1, &it), TP_ERR_MEMORY_TOO_SMALL);
    OK(tp_find_segments(router, &request, scratch, size, &it));
    TRUE(it.next_hop.edge == 3 && it.segment_count == 1 && it.segments[0].edge == 4);
    request.weights = slow_lan[0];
    EXPECT(tp_find_segments(router, &request, scratch, size, &it), TP_ERR_UNKNOWN_EDGE);
    request.weighted_edges = EDGES;
    OK(tp_find_segments(router, &request, scratch, size, &it));
    TRUE(it.segment_count == 1 && it.segments[0].edge == TP_ANY_EDGE && it.segments[0].node == T);
    OK(tp_get_route(router, 0, &route));
    check_and_free(scratch, size);
}

static void the_size_macro_is_exact(uint32_t nodes, uint32_t risks) {
    size_t size = TP_BACKUPS_SIZE(nodes, 1, risks, 0);
    void *buffer = guarded(size);
    tp_edge link = {TP_LINK, 0, 1, 1, 1, NULL, 0, &duct, risks};
    tp_capacity capacity = TP_CAPACITY(nodes, 1, 0, risks);
    tp_backups_request request = TP_BACKUPS_REQUEST(0);
    tp_router *router;
    for (size_t less = 0; less <= 8; less += 8) {
        OK(tp_init(buffer, size - less, &capacity, &router));
        for (uint32_t node = 0; node < nodes; node++) OK(tp_add_node(router, NULL));
        OK(tp_add_edge(router, &link, NULL));
        EXPECT(tp_start_backups(router, &request), less ? TP_ERR_MEMORY_TOO_SMALL : TP_OK);
    }
    check_and_free(buffer, size);
}

int main(void) {
    size_t size = TP_BACKUPS_SIZE(NODES, EDGES, 1, 0);
    void *buffer = guarded(size);
    backups_come_one_at_a_time_until_the_network_changes(load(buffer, size));
    segments_leave_the_answer_as_it_is(load(buffer, size));
    check_and_free(buffer, size);
    for (uint32_t nodes = 2; nodes < 200; nodes += 13) the_size_macro_is_exact(nodes, nodes / 2 % 2);
    return 0;
}
