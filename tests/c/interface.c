/* What each function promises in the header: its results, its errors, and what an error leaves. */
#include "test.h"

enum { S, A, B, T, NODES, SIZE = TP_MEMORY_SIZE(NODES + 1, 7, 2, 3) + 1024 };

/* The shortest route, S A B T, blocks every other. The best pair is S A T and S B T, costing 6. */
static const uint32_t duct[] = {70000};
static const tp_edge edges[] = {
    {TP_LINK, S, A, 1, 1, NULL, 0, NULL, 0}, {TP_LINK, A, B, 1, 1, NULL, 0, NULL, 0},
    {TP_LINK, B, T, 1, 1, NULL, 0, duct, 1}, {TP_LINK, S, B, 4, 4, NULL, 0, NULL, 0},
    {TP_ARC, A, T, 5, 0, NULL, 0, duct, 1},
};
static const tp_topology topology = {sizeof topology, NODES, edges, 5, NULL, 0};
static const tp_capacity capacity = TP_CAPACITY(NODES + 1, 7, 2, 3);

static void *buffer;
static tp_router *router;
static tp_query query;
static tp_answer answer;
static uint32_t route_edges[2][4], route_nodes[4], count;
static tp_route routes[2];
static tp_element listed[4];

static void expect_cost(uint64_t cost) {
    OK(tp_solve(router, &query, &answer));
    EXPECT(answer.status, TP_OPTIMAL);
    EXPECT(answer.cost, cost);
    EXPECT(answer.lower_bound, cost);
}

static void sizes_agree_with_the_macros(void) {
    static const uint32_t counts[] = {0, 1, 2, 7, 1000, 32767};
    for (int at = 0; at < 6 * 6 * 6 * 6; at++) {
        uint32_t n = counts[at % 6], e = counts[at / 6 % 6], t = counts[at / 36 % 6],
                 r = counts[at / 216];
        EXPECT(tp_memory_size(n, e, t, r), TP_MEMORY_SIZE(n, e, t, r));
        EXPECT(tp_table_size(n, e % 97), TP_TABLE_SIZE(n, e % 97));
        TRUE(n < 2 || TP_MEMORY_SIZE(n, e, 0, 0) <= 1024 + 48 * n + 24 * e);
    }
    EXPECT(tp_memory_size(65535, 0, 0, 0), 0);
    EXPECT(tp_memory_size(0, UINT32_MAX, 0, 0), 0);
    EXPECT(tp_table_size(1, TP_TABLE_MAX_WORDS + 1), 0);
    EXPECT(tp_table_size(UINT32_MAX, 1), 0);
    OK(tp_check_version(TP_VERSION));
    EXPECT(tp_check_version(TP_VERSION + 1), TP_ERR_VERSION);
    EXPECT(strcmp(tp_status_name(INT32_MIN), "invalid") | strcmp(tp_status_name(3), "invalid"), 0);
}

static void a_refused_init_leaves_the_old_router_working(void) {
    tp_capacity huge = TP_CAPACITY(70000, 0, 0, 0), short_struct = capacity;
    tp_router *other = NULL;
    short_struct.size -= 8; /* Smaller than in any release. */
    for (size_t size = 0; size < TP_MEMORY_SIZE(NODES + 1, 7, 2, 3); size++) {
        EXPECT(tp_init(buffer, size, &capacity, &other), TP_ERR_MEMORY_TOO_SMALL);
    }
    EXPECT(tp_init(NULL, SIZE, &capacity, &other), TP_ERR_NULL);
    EXPECT(tp_init(buffer, SIZE, NULL, &other), TP_ERR_NULL);
    EXPECT(tp_init(buffer, SIZE, &capacity, NULL), TP_ERR_NULL);
    EXPECT(tp_init((char *)buffer + 4, SIZE - 4, &capacity, &other), TP_ERR_MISALIGNED);
    EXPECT(tp_init(buffer, SIZE, &huge, &other), TP_ERR_CAPACITY);
    EXPECT(tp_init(buffer, SIZE, &short_struct, &other), TP_ERR_STRUCT_SIZE);
    TRUE(other == NULL);
    expect_cost(6);
}

static void a_copied_or_foreign_handle_is_refused(void) {
    static uint64_t copy[SIZE / 8];
    EXPECT(tp_abandon((tp_router *)copy), TP_ERR_HANDLE);
    memcpy(copy, buffer, SIZE);
    EXPECT(tp_solve((tp_router *)copy, &query, &answer), TP_ERR_HANDLE);
    EXPECT(tp_table_withdraw((tp_table *)router, 0), TP_ERR_HANDLE);
    EXPECT(tp_add_node(NULL, NULL), TP_ERR_NULL);
}

static void routes_are_copied_only_if_they_fit(void) {
    tp_route tiny = TP_ROUTE(route_edges[0], NULL, 1), measure = TP_ROUTE(NULL, NULL, 0);
    EXPECT(tp_get_route(router, 0, &routes[0]), TP_ERR_NO_SEARCH);
    expect_cost(6);
    EXPECT(tp_get_route(router, 0, &tiny), TP_ERR_OUTPUT_TOO_SMALL);
    EXPECT(tiny.length, 0);
    EXPECT(tp_get_route(router, 2, &measure), TP_ERR_NO_RESULT);
    OK(tp_get_route(router, 1, &measure));
    TRUE(measure.length == 2 && measure.cost == 6);
    OK(tp_get_route(router, 0, &routes[0]));
    TRUE(routes[0].cost == 5 && route_edges[0][0] == 3 && route_edges[0][1] == 2);
    TRUE(route_nodes[0] == B && route_nodes[1] == T);
}

static void every_option_reaches_the_solver(void) {
    tp_element excluded = {TP_NODE, A};
    query.objective = TP_MIN_SUM;
    expect_cost(11);
    query.objective = TP_SHORTEST_FIRST;
    query.flags = TP_ALLOW_SHARING;
    query.rule = TP_RULE_LINK;
    expect_cost(5);
    query.objective = TP_MIN_MAX;
    query.rule = TP_RULE_LINK_RISK;
    expect_cost(6);
    OK(tp_get_elements(router, TP_SHARED, listed, 4, &count));
    TRUE(answer.shared == 1 && count == 1 && listed[0].kind == TP_RISK && listed[0].id == duct[0]);
    EXPECT(tp_get_elements(router, TP_SINGLE_POINTS_OF_FAILURE, NULL, 0, &count), TP_ERR_NO_RESULT);

    query.rule = TP_RULE_NODE_RISK;
    query.flags = TP_DIAGNOSE;
    query.exclude = &excluded;
    query.exclude_count = 1;
    OK(tp_solve(router, &query, &answer));
    TRUE(answer.status == TP_NO_PAIR && answer.route_count == 0);
    listed[1].id = 99;
    OK(tp_get_elements(router, TP_SINGLE_POINTS_OF_FAILURE, listed, 1, &count));
    TRUE(count == 4 && listed[0].kind == TP_EDGE && listed[1].id == 99);
    EXPECT(tp_get_route(router, 0, &routes[0]), TP_ERR_NO_RESULT);
    query.routes = 1;
    expect_cost(5);
    EXPECT(tp_get_route(router, 1, &routes[1]), TP_ERR_NO_RESULT);
    query.max_cost = 4;
    OK(tp_solve(router, &query, &answer));
    EXPECT(answer.status, TP_NO_PAIR);
    query.max_steps = 0;
    OK(tp_solve(router, &query, &answer));
    EXPECT(answer.status, TP_UNKNOWN);
}

static void a_refused_query_keeps_the_last_answer(void) {
    const tp_query good = query;
    const tp_element nonsense = {0, 0};
    expect_cost(6);
#define REFUSED(change, status)                                                                    \
    (query = good, change, EXPECT(tp_solve(router, &query, &answer), status))
    REFUSED(query.size += 8, TP_ERR_STRUCT_SIZE);
    REFUSED(query.source = 65536, TP_ERR_UNKNOWN_NODE);
    REFUSED(query.sink = S, TP_ERR_SAME_ENDS);
    REFUSED(query.routes = 9, TP_ERR_ROUTE_COUNT);
    REFUSED(query.rule = 4, TP_ERR_OPTION);
    REFUSED(query.objective = 3, TP_ERR_OPTION);
    REFUSED(query.method = 3, TP_ERR_OPTION);
    REFUSED(query.flags = 4, TP_ERR_OPTION);
    REFUSED(query.exclude_count = 1, TP_ERR_NULL);
    REFUSED((query.exclude = &nonsense, query.exclude_count = 1), TP_ERR_OPTION);
    REFUSED((query.method = TP_METHOD_LABELS, query.rule = TP_RULE_NODE_RISK), TP_ERR_LABELS_RULE);
    REFUSED((query.method = TP_METHOD_LABELS, query.objective = TP_SHORTEST_FIRST),
            TP_ERR_LABELS_OBJECTIVE);
    REFUSED(answer.size = 0, TP_ERR_STRUCT_SIZE);
    OK(tp_get_route(router, 1, &routes[1]));
    TRUE(answer.cost == 6 && routes[1].cost == 6);
}

static void only_an_update_that_succeeds_discards_the_answer(void) {
    expect_cost(6);
    EXPECT(tp_load(router, &topology), TP_ERR_NOT_EMPTY);
    EXPECT(tp_add_link(router, S, 99, 1, NULL), TP_ERR_UNKNOWN_NODE);
    EXPECT(tp_set_weight(router, 99, 1, 1), TP_ERR_UNKNOWN_EDGE);
    EXPECT(tp_remove_node(router, 99), TP_ERR_UNKNOWN_NODE);
    OK(tp_get_route(router, 0, &routes[0]));
    TRUE(routes[0].cost == 5 && route_nodes[0] == B);
    OK(tp_retarget(router, B));
    OK(tp_resume(router, UINT64_MAX, &answer));
    TRUE(answer.status == TP_OPTIMAL && answer.cost == 4);
    OK(tp_set_weight(router, 0, 2, 2));
    EXPECT(tp_get_route(router, 0, &routes[0]), TP_ERR_NO_SEARCH);
}

static void a_cycle_is_named_and_an_overflow_reported(void) {
    static const uint32_t tails[] = {S, A};
    static const tp_edge hyperarc = {TP_HYPERARC, 0, T, 50, 0, tails, 2, NULL, 0};
    query.method = TP_METHOD_LABELS;
    expect_cost(6);
    OK(tp_add_edge(router, &hyperarc, NULL));
    EXPECT(tp_solve(router, &query, &answer), TP_ERR_LABELS_CYCLE);
    OK(tp_get_elements(router, TP_ON_CYCLE, listed, 4, &count));
    TRUE(count == 1 && listed[0].kind == TP_NODE && (listed[0].id == A || listed[0].id == B));
    OK(tp_remove_edge(router, 1));
    expect_cost(6);
    OK(tp_remove_edge(router, 5));
    OK(tp_set_weight(router, 4, UINT32_MAX - 1, 0));
    EXPECT(tp_solve(router, &query, &answer), TP_ERR_OVERFLOW);
    EXPECT(tp_get_route(router, 0, &routes[0]), TP_ERR_NO_RESULT);
}

static void the_network_cannot_change_under_a_paused_search(void) {
    tp_route *const pair[] = {&routes[0], &routes[1]};
    expect_cost(6);
    const uint64_t steps = answer.steps;
    OK(tp_start(router, &query));
    do {
        EXPECT(tp_set_edge_up(router, 0, 0), TP_ERR_BUSY);
        EXPECT(tp_add_node(router, NULL), TP_ERR_BUSY);
        EXPECT(tp_verify(router, &query, pair, NULL, 0, &count), TP_ERR_BUSY);
    } while (tp_resume(router, 1, &answer) == TP_PAUSED);
    TRUE(answer.cost == 6 && answer.steps == steps);

    OK(tp_retarget(router, B));
    EXPECT(tp_remove_node(router, A), TP_ERR_BUSY);
    OK(tp_abandon(router));
    EXPECT(tp_resume(router, 1, &answer), TP_ERR_NO_SEARCH);
    EXPECT(tp_retarget(router, B), TP_ERR_NO_SEARCH);
    OK(tp_remove_node(router, A));
    EXPECT(tp_set_weight(router, 0, 1, 1), TP_ERR_UNKNOWN_EDGE);
    EXPECT(tp_set_node_up(router, A, 1), TP_ERR_UNKNOWN_NODE);
    EXPECT(tp_set_transit(router, B, 2), TP_ERR_OPTION);
}

static void a_refused_load_or_edge_adds_nothing(void) {
    const uint32_t unknown = 9, three[] = {S, A, B};
    tp_topology faulty = topology;
    tp_edge edge = {TP_HYPERARC, 0, T, 0, 0, NULL, 0, NULL, 0};
    uint32_t id = 99;
    EXPECT(tp_load(router, &topology), TP_ERR_NOT_EMPTY);
    OK(tp_init(buffer, SIZE, &capacity, &router));
    faulty.no_transit = &unknown;
    faulty.no_transit_count = 1;
    EXPECT(tp_load(router, &faulty), TP_ERR_UNKNOWN_NODE);
    OK(tp_load(router, &topology));

    EXPECT(tp_add_edge(router, &edge, &id), TP_ERR_NO_TAILS);
    edge.tail_count = 3;
    EXPECT(tp_add_edge(router, &edge, &id), TP_ERR_NULL);
    edge.tails = three;
    EXPECT(tp_add_edge(router, &edge, &id), TP_ERR_TAILS_FULL);
    edge.kind = 0;
    EXPECT(tp_add_edge(router, &edge, &id), TP_ERR_OPTION);
    EXPECT(id, 99);
    expect_cost(6);
    OK(tp_add_link(router, S, T, 2, &id));
    EXPECT(id, 5);
    expect_cost(3);
}

static void verify_says_what_broke(void) {
    tp_route *const pair[] = {&routes[0], &routes[1]};
    tp_fault faults[2];
    expect_cost(6);
    OK(tp_get_route(router, 0, pair[0]));
    OK(tp_get_route(router, 1, pair[1]));
    OK(tp_set_weight(router, 3, 40, 40));
    OK(tp_verify(router, &query, pair, NULL, 0, &count));
    TRUE(count == 0 && routes[0].cost == 41);
    OK(tp_set_node_up(router, A, 0));
    OK(tp_verify(router, &query, pair, faults, 2, &count));
    TRUE(count == 1 && faults[0].kind == TP_FAULT_BROKEN && faults[0].route == 1);
    TRUE(faults[0].element.kind == TP_NODE && faults[0].element.id == A &&
         routes[1].cost == UINT32_MAX);
}

static uint32_t locks, unlocks;

static uint32_t lock(void) {
    EXPECT(locks, unlocks);
    return ++locks;
}

static void unlock(uint32_t state) { EXPECT(state, ++unlocks); }

static void the_table_fails_over_under_its_hooks(void) {
    const size_t size = TP_TABLE_SIZE(2, 10);
    void *memory = guarded(size);
    tp_table *table;
    EXPECT(tp_table_init(memory, size, 2, 10, lock, NULL, &table), TP_ERR_NULL);
    EXPECT(tp_table_init(memory, size - 1, 2, 10, lock, unlock, &table), TP_ERR_MEMORY_TOO_SMALL);
    expect_cost(6);
    OK(tp_table_init(memory, size, 2, 9, lock, unlock, &table));
    EXPECT(tp_table_publish(table, 1, router), TP_ERR_ROUTES_TOO_LONG);
    OK(tp_table_init(memory, size, 2, 10, lock, unlock, &table));
    EXPECT(tp_table_publish(table, 2, router), TP_ERR_UNKNOWN_DESTINATION);
    OK(tp_table_publish(table, 1, router));
    EXPECT(tp_table_route(table, 0, &routes[0]), TP_ERR_NO_RESULT);

    OK(tp_table_fail(table, TP_NODE, B));
    OK(tp_table_route(table, 1, &routes[0]));
    TRUE(routes[0].cost == 6 && routes[0].length == 2 && route_nodes[0] == A &&
         route_edges[0][1] == 4);
    OK(tp_table_fail(table, TP_RISK, duct[0]));
    EXPECT(tp_table_route(table, 1, &routes[0]), TP_ERR_NO_RESULT);
    OK(tp_table_restore(table, TP_RISK, duct[0]));
    OK(tp_table_route(table, 1, &routes[0]));
    OK(tp_table_withdraw(table, 1));
    EXPECT(tp_table_route(table, 1, &routes[0]), TP_ERR_NO_RESULT);
    EXPECT(tp_table_fail(table, 4, 0), TP_ERR_OPTION);
    TRUE(locks == 10 && unlocks == 10);
    check_and_free(memory, size);
}

int main(void) {
    void (*const tests[])(void) = {
        sizes_agree_with_the_macros,
        a_refused_init_leaves_the_old_router_working,
        a_copied_or_foreign_handle_is_refused,
        routes_are_copied_only_if_they_fit,
        every_option_reaches_the_solver,
        a_refused_query_keeps_the_last_answer,
        only_an_update_that_succeeds_discards_the_answer,
        a_cycle_is_named_and_an_overflow_reported,
        the_network_cannot_change_under_a_paused_search,
        a_refused_load_or_edge_adds_nothing,
        verify_says_what_broke,
        the_table_fails_over_under_its_hooks,
    };
    for (size_t at = 0; at < sizeof tests / sizeof tests[0]; at++) {
        buffer = guarded(SIZE);
        OK(tp_init(buffer, SIZE, &capacity, &router));
        OK(tp_load(router, &topology));
        query = (tp_query)TP_QUERY(S, T);
        answer = (tp_answer)TP_ANSWER;
        routes[0] = (tp_route)TP_ROUTE(route_edges[0], route_nodes, 4);
        routes[1] = (tp_route)TP_ROUTE(route_edges[1], route_nodes, 4);
        tests[at]();
        check_and_free(buffer, SIZE);
    }
    return 0;
}
