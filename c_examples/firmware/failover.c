/* A timer interrupt reads the route table, and fails over, while the main loop keeps changing the
 * mesh, searching and publishing. Every route that the interrupt gets must be whole. */
#include "../networks/mesh.h"
#include "board.h"

enum { SINK = MESH_NODE_M57, ENTRY_WORDS = 48, MOST_HOPS = 32, ROUNDS = 2000 };

static tp_table *table;
static volatile uint32_t reads, during_publish, is_publishing;

/* Whether the hops lead from the border router to the sink, along edges of the mesh. */
static int is_whole(const tp_route *route) {
    uint32_t at = MESH_NODE_BORDER;
    for (uint32_t hop = 0; hop < route->length; hop++) {
        const tp_edge *edge = &mesh_edges[route->edges[hop]];
        if (at != edge->tail && at != edge->head) return 0;
        at = at == edge->tail ? edge->head : edge->tail;
        if (at != route->nodes[hop]) return 0;
    }
    return at == SINK;
}

static void on_timer(void) {
    uint32_t edges[MOST_HOPS], nodes[MOST_HOPS];
    tp_route route = TP_ROUTE(edges, nodes, MOST_HOPS);
    REQUIRE(tp_table_route(table, 0, &route) == TP_OK && is_whole(&route));

    uint32_t lost = edges[reads % route.length];
    REQUIRE(tp_table_fail(table, TP_EDGE, lost) == TP_OK);
    REQUIRE(tp_table_route(table, 0, &route) == TP_OK && is_whole(&route));
    for (uint32_t hop = 0; hop < route.length; hop++) REQUIRE(edges[hop] != lost);
    REQUIRE(tp_table_restore(table, TP_EDGE, lost) == TP_OK);
    reads++;
    during_publish += is_publishing;
}

int main(void) {
    static uint64_t for_router[MESH_MEMORY_SIZE / 8], for_table[TP_TABLE_SIZE(1, ENTRY_WORDS) / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_query query = TP_QUERY(MESH_NODE_BORDER, SINK);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    REQUIRE(tp_init(for_router, sizeof for_router, &capacity, &router) == TP_OK);
    REQUIRE(tp_load(router, &mesh_topology) == TP_OK);
    REQUIRE(tp_table_init(for_table, sizeof for_table, 1, ENTRY_WORDS, board_lock, board_unlock,
                          &table) == TP_OK);

    for (uint32_t round = 0; round < ROUNDS; round++) {
        uint32_t weight = 128 + round * 997 % 600;
        REQUIRE(tp_set_weight(router, round * 37 % MESH_EDGES, weight, weight) == TP_OK);
        REQUIRE(tp_solve(router, &query, &answer) == TP_OK && answer.route_count == 2);
        is_publishing = 1;
        REQUIRE(tp_table_publish(table, 0, router) == TP_OK);
        is_publishing = 0;
        if (round == 0) board_start_timer(499, on_timer);
    }
    board_lock();
    print_number("whole routes read by the interrupt: ", reads);
    print_number(", of which during a publish: ", during_publish);
    board_print("\n");
    REQUIRE(during_publish > 0);
    return 0;
}
