/* Prints the planner's instructions for a cold start, a lost link and a lookup, from node 0 of the
 * network that instructions.c uses. */
#include "board.h"
#include "measured.h"

enum { HOPS = 40 * MESH_NODES };

int main(void) {
    static uint64_t
        memory[TP_PLANNER_SIZE(MESH_NODES, MESH_EDGES, MESH_TAILS, MESH_RISKS, 0, HOPS) / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_settings settings = TP_SETTINGS(0, HOPS, board_lock, board_unlock);
    tp_planner *planner;
    uint64_t losses = 0;
    uint32_t next;
    REQUIRE(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner) == TP_OK);
    tp_router *network = tp_planner_network(planner);
    REQUIRE(tp_load(network, &mesh_topology) == TP_OK);

    board_start_counting();
    REQUIRE(tp_planner_work(planner, UINT64_MAX) == TP_OK);
    print_number("planner instructions: cold start ", board_instructions());
    for (uint32_t edge = 0; edge < MESH_EDGES; edge++) {
        board_start_counting();
        REQUIRE(tp_fail_edge(planner, edge) == TP_OK &&
                tp_planner_work(planner, UINT64_MAX) == TP_OK);
        losses += board_instructions();
        REQUIRE(tp_set_edge_up(network, edge, 1) == TP_OK &&
                tp_planner_work(planner, UINT64_MAX) == TP_OK);
    }
    print_number(", mean lost link ", (uint32_t)(losses / MESH_EDGES));
    board_start_counting();
    for (uint32_t node = 1; node < MESH_NODES; node++)
        tp_forward_next_hop(planner, node, NULL, &next);
    print_number(", mean next hop ", board_instructions() / (MESH_NODES - 1));
    board_print("\n");
    return 0;
}
