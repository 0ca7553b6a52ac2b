/* A timer interrupt looks routes up and reports failures, while the main loop keeps changing the
 * mesh and planning. Every route that the interrupt gets must be whole, and must work. */
#include "../networks/mesh.h"
#include "board.h"

enum { HOPS = 1200, MOST_HOPS = 32, ROUNDS = 3000, NONE = MESH_EDGES };

static tp_planner *planner;
static volatile uint32_t ticks, during_work, failovers, is_working, lost = NONE;

/* Whether the hops lead from the border router to `sink`, along edges of the mesh that are up. */
static int works(const tp_path *route, uint32_t sink) {
    uint32_t at = MESH_NODE_BORDER;
    for (uint32_t hop = 0; hop < route->length; hop++) {
        const tp_edge *edge = &mesh_edges[route->edges[hop]];
        if (route->edges[hop] == lost || (at != edge->tail && at != edge->head)) return 0;
        at = at == edge->tail ? edge->head : edge->tail;
        if (at != route->nodes[hop]) return 0;
    }
    return at == sink;
}

static int has_edge(const tp_path *route, uint32_t edge) {
    for (uint32_t hop = 0; hop < route->length; hop++)
        if (route->edges[hop] == edge) return 1;
    return 0;
}

static void on_timer(void) {
    uint32_t edges[3][MOST_HOPS], nodes[3][MOST_HOPS], sink = 1 + ticks++ % (MESH_NODES - 1);
    tp_path route = TP_PATH(edges[0], nodes[0], MOST_HOPS);
    tp_path other = TP_PATH(edges[1], nodes[1], MOST_HOPS);
    tp_status status = tp_forward_routes(planner, sink, &route, &other);
    /* One that had no backup yet has to wait for the planner. main checks that this is rare. */
    if (status == TP_ERR_NO_ROUTE) return;
    REQUIRE(status == TP_OK && works(&route, sink) && (other.length == 0 || works(&other, sink)));
    during_work += is_working;
    if (lost != NONE || other.length == 0) return;

    /* The shortest route need not be one of the pair, but one of those survives what it loses. */
    tp_path in_use = TP_PATH(edges[2], nodes[2], MOST_HOPS);
    REQUIRE(tp_forward_route(planner, sink, &in_use) == TP_OK && works(&in_use, sink));
    uint32_t victim = edges[2][ticks % in_use.length];
    if (has_edge(&route, victim) && has_edge(&other, victim)) return;
    lost = victim;
    REQUIRE(tp_fail_edge(planner, victim) == TP_OK);
    REQUIRE(tp_forward_route(planner, sink, &route) == TP_OK && works(&route, sink));
    failovers++;
}

int main(void) {
    static uint64_t memory[TP_PLANNER_SIZE(MESH_NODES, MESH_EDGES, 0, 0, 0, HOPS) / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_settings settings = TP_SETTINGS(MESH_NODE_BORDER, HOPS, board_lock, board_unlock);
    settings.in_use = TP_USE_SHORTEST;
    REQUIRE(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner) == TP_OK);
    tp_router *network = tp_planner_network(planner);
    REQUIRE(tp_load(network, &mesh_topology) == TP_OK);
    REQUIRE(tp_planner_work(planner, UINT64_MAX) == TP_OK);

    board_start_timer(499, on_timer);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        uint32_t weight = 128 + round * 997 % 600;
        REQUIRE(tp_set_weight(network, round * 37 % MESH_EDGES, weight, weight) == TP_OK);
        is_working = 1;
        REQUIRE(tp_planner_work(planner, 2000) >= TP_OK);
        is_working = 0;
        if (round % 10 == 0 && lost != NONE) {
            uint32_t state = board_lock();
            REQUIRE(tp_set_edge_up(network, lost, 1) == TP_OK);
            lost = NONE;
            board_unlock(state);
        }
    }
    board_lock();
    print_number("working routes read by the interrupt during a slice: ", during_work);
    print_number(", failovers: ", failovers);
    board_print("\n");
    REQUIRE(during_work > ticks / 10 * 9 && failovers > ROUNDS / 20);
    return 0;
}
