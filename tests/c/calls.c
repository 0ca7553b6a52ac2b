/* Turns bytes into a sequence of calls, many of them wrong: null, misaligned, short and stale
 * arguments, in any order. Whatever happens, each status must have a name, no guard byte may
 * change, and each answer must pass tp_verify.
 *
 * libFuzzer drives run_calls through fuzz/. Without FUZZING, main drives it from fixed seeds. */
#include "fuzzing.h"
#include "hop_by_hop_calls.h"
#include "on_demand_calls.h"
#include "planner_calls.h"

enum { TABLE_SIZE = TP_TABLE_SIZE(3, 24) };

static tp_table *table;
static void *buffer, *table_buffer;
static size_t size;
static unsigned verified, is_planning;

static tp_router *some_router(void) {
    static uint64_t never_initialised[4];
    if (is_planning) return spoil(tp_planner_network(planner));
    return rarely() ? (below(2) ? (tp_router *)never_initialised : (tp_router *)table)
                    : spoil(router);
}

static void init(void) {
    tp_capacity capacity = TP_CAPACITY(NODES, 24, 0, 0);
    capacity.tails = number(3) * 6;
    capacity.risks = number(3) * 6;
    capacity.node_risks = number(2) * 4;
    size_t wanted =
        tp_memory_size(NODES, 24, capacity.tails % 20, capacity.risks % 20) + below(200) * 16;
    if (rarely()) wanted = below(256) * 8;
    void *fresh = guarded(wanted);
    if (named(tp_init(spoil(fresh), wanted, spoil(&capacity), spoil(&router))) != TP_OK) {
        check_and_free(fresh, wanted);
        return;
    }
    if (buffer) check_and_free(buffer, size);
    buffer = fresh, size = wanted;
}

static tp_edge some_edge(uint32_t lists[6]) {
    tp_edge edge;
    for (int at = 0; at < 6; at++) lists[at] = number(NODES);
    edge.kind = 1 + number(3);
    edge.head = number(NODES);
    edge.tail = edge.head > 0 && below(4) ? below(256) % edge.head : number(NODES);
    edge.weight = number(50);
    edge.back_weight = number(50);
    edge.tails = spoil(lists);
    edge.tail_count = below(4);
    edge.risks = spoil(lists + 3);
    edge.risk_count = below(6) / 4;
    return edge;
}

static void load(void) {
    uint32_t lists[20][6], closed = number(NODES);
    tp_edge edges[20];
    tp_topology topology = {sizeof topology, NODES, edges, 0, &closed, 0};
    topology.edge_count = below(21);
    topology.no_transit_count = below(2);
    for (uint32_t at = 0; at < topology.edge_count; at++) edges[at] = some_edge(lists[at]);
    named(tp_load(some_router(), spoil(&topology)));
}

static tp_query some_query(tp_element *excluded) {
    static tp_ends ends[3];
    static uint32_t kept[3];
    tp_query query = TP_QUERY(0, 0);
    excluded->kind = 1 + number(3);
    excluded->id = number(NODES);
    query.size += rarely() ? 4 : 0;
    query.source = number(3);
    query.sink = number(NODES);
    query.routes = below(3) ? 2 : number(4);
    query.rule = number(4);
    if (rarely()) named(tp_set_rule(spoil(&query), TP_DISJOINT_NODES + number(4)));
    query.objective = number(3);
    query.method = number(3);
    query.flags = number(4);
    query.epsilon_ppm = number(4) * 100000;
    query.max_cost = below(4) ? TP_NO_COST_LIMIT : number(150);
    query.max_steps = below(4) ? 200000 : below(256);
    query.exclude = spoil(excluded);
    query.exclude_count = below(4) == 0;
    for (int at = 0; at < 3; at++) {
        ends[at].source = number(3);
        ends[at].sink = number(NODES);
        kept[at] = number(24);
    }
    query.ends = below(8) || query.routes > 3 ? NULL : spoil(ends);
    query.keep = spoil(kept);
    query.keep_count = below(16) ? 0 : below(3);
    query.max_hops = below(8) ? TP_NO_HOP_LIMIT : number(5);
    return query;
}

/* The routes of an answer work, cost what it says, and share just what it says. */
static void solve_and_verify(void) {
    tp_element excluded;
    tp_query query = some_query(&excluded);
    tp_answer answer = TP_ANSWER;
    uint32_t edges[4][ROOM], count, costs[4];
    tp_route routes[4], *const all[] = {&routes[0], &routes[1], &routes[2], &routes[3]};
    if (named(tp_solve(some_router(), spoil(&query), spoil(&answer))) != TP_OK) return;
    TRUE(answer.memory <= size);
    EXPECT(answer.route_count, answer.status <= TP_UNPROVEN ? query.routes : 0);
    if (answer.route_count == 0) return;
    for (uint32_t at = 0; at < answer.route_count; at++) {
        routes[at] = (tp_route)TP_ROUTE(edges[at], NULL, ROOM);
        OK(tp_get_route(router, at, &routes[at]));
        costs[at] = routes[at].cost;
    }
    TRUE(answer.lower_bound <= answer.cost);
    if (below(2)) return;
    OK(tp_verify(router, &query, all, NULL, 0, &count));
    /* An element is one fault, however many users it has. */
    TRUE(query.routes == 2 && !query.ends ? count == answer.shared : count <= answer.shared);
    EXPECT(count == 0, answer.shared == 0);
    for (uint32_t at = 0; at < answer.route_count; at++) EXPECT(routes[at].cost, costs[at]);
    verified++;
}

/* Each output has exactly the room that the call is told of. */
static void read_results(void) {
    uint32_t room = below(ROOM), index = number(3), count;
    size_t bytes = room * sizeof(uint32_t);
    uint32_t *edges = guarded(bytes), *nodes = guarded(bytes);
    tp_element *elements = guarded(room * sizeof *elements);
    tp_route route = TP_ROUTE(NULL, NULL, room);
    route.edges = spoil(edges);
    route.nodes = spoil(nodes);
    named(tp_get_route(some_router(), index, spoil(&route)));
    named(tp_table_route(spoil(table), index, spoil(&route)));
    named(tp_get_elements(some_router(), index, spoil(elements), room, spoil(&count)));
    check_and_free(edges, bytes);
    check_and_free(nodes, bytes);
    check_and_free(elements, room * sizeof *elements);
}

static void verify_anything(void) {
    tp_element excluded;
    tp_query query = some_query(&excluded);
    uint32_t edges[2][ROOM], count, room = below(3);
    tp_route routes[2] = {TP_ROUTE(edges[0], NULL, 0), TP_ROUTE(edges[1], NULL, 0)},
             *both[8] = {NULL};
    tp_fault *faults = guarded(room * sizeof *faults);
    for (int at = 0; at < 2; at++) {
        routes[at].length = below(ROOM);
        for (uint32_t hop = 0; hop < routes[at].length; hop++) edges[at][hop] = number(24);
        both[at] = spoil(&routes[at]);
    }
    named(tp_verify(some_router(), spoil(&query), spoil(both), spoil(faults), room, spoil(&count)));
    check_and_free(faults, room * sizeof *faults);
}

static tp_status make_a_call(void) {
    uint32_t call = below(54), node = number(NODES), edge = number(24), value = number(2), lists[6];
    tp_element excluded;
    tp_answer answer = TP_ANSWER;
    tp_query query;
    tp_edge added;
    is_planning = call < 15 && below(2);
    switch (call) {
    case 0: return rarely() ? init(), TP_OK : tp_abandon(some_router());
    case 1: return load(), TP_OK;
    case 2:
    case 3: return tp_add_node(some_router(), spoil(&node));
    case 4:
    case 5: return tp_add_link(some_router(), node, edge % NODES, value, spoil(&edge));
    case 6:
    case 7:
    case 8: return added = some_edge(lists), tp_add_edge(some_router(), spoil(&added), NULL);
    case 9: return tp_set_weight(some_router(), edge, node, value);
    case 10: return tp_set_edge_up(some_router(), edge, value | below(2));
    case 11: return tp_set_node_up(some_router(), node, value | below(2));
    case 12: return tp_set_transit(some_router(), node, value | below(2));
    case 13:
        return value ? tp_remove_edge(some_router(), edge) : tp_remove_node(some_router(), edge);
    case 14: return query = some_query(&excluded), tp_start(some_router(), spoil(&query));
    case 15:
    case 16: return tp_resume(some_router(), edge * 8u, spoil(&answer));
    case 17: return tp_retarget(some_router(), node);
    case 18:
    case 19: return read_results(), TP_OK;
    case 20: return verify_anything(), TP_OK;
    case 21:
        named(tp_check_version(value)), (void)tp_table_size(node, edge);
        return tp_table_init(spoil(table_buffer), TABLE_SIZE, node, edge, lock,
                             value ? unlock : NULL, &table);
    case 22: return tp_table_publish(spoil(table), value, some_router());
    case 23: return tp_table_withdraw(spoil(table), node);
    case 24: return tp_table_fail(spoil(table), node % 4, edge);
    case 25: return tp_table_restore(spoil(table), node % 4, edge);
    case 26:
        is_planning = below(2);
        return tp_set_node_risks(some_router(), node, spoil(&edge), below(2));
    case 27:
    case 28:
    case 29: return call_the_root();
    case 48:
    case 49: return ask_for_a_backup();
    case 50: return is_planning = below(2), tp_set_medium(some_router(), node, value & (below(4) == 0));
    case 51: return is_planning = below(4) == 0, ask_for_segments(some_router());
    case 52: return ask_about_a_plain_network();
    case 53: return is_planning = rarely(), take_backups(some_router());
    default: return call < 38 ? call_the_planner() : (solve_and_verify(), TP_OK);
    }
}

void run_calls(const uint8_t *bytes, size_t count) {
    input = bytes, input_end = bytes + count;
    router = NULL, table = NULL, buffer = NULL;
    table_buffer = guarded(TABLE_SIZE);
    planner = NULL, rpl = NULL;
    planner_buffer = guarded(PLANNER_SIZE), rpl_buffer = guarded(RPL_SIZE);
    init();
    init_planner();
    while (input < input_end) named(make_a_call());
    if (buffer) check_and_free(buffer, size);
    check_and_free(table_buffer, TABLE_SIZE);
    check_and_free(planner_buffer, PLANNER_SIZE);
    check_and_free(rpl_buffer, RPL_SIZE);
}

#ifndef FUZZING
int main(void) {
    static uint8_t bytes[24000];
    uint64_t state = 1;
    for (int sequence = 0; sequence < 700; sequence++) {
        for (size_t at = 0; at < sizeof bytes; at++) {
            state = state * 6364136223846793005u + 1442695040888963407u;
            bytes[at] = (uint8_t)(state >> 56);
        }
        run_calls(bytes, sizeof bytes);
    }
    printf("%u protected pairs, %u backups, %u segment lists and %u answers verified\n", served, backups,
           steered, verified);
    TRUE(verified > 800 && served > 100 && backups > 100 && steered > 1000);
    return 0;
}
#endif
