/* Prints the planner's instructions for each lost link, and then for a cold start and a lookup, from node 0
 * of the network that instructions.c uses. The memory is for a pool that is a tenth larger than it must be. */
#include "measured.h"
#include "tour.h"

#define SIZE(hops) TP_PLANNER_SIZE(MESH_NODES, MESH_EDGES, MESH_TAILS, MESH_RISKS, 0, hops)
enum { POOL = TP_POOL_HOPS(MESH_NODES, 20) };

int main(void) {
    static uint64_t buffer[SIZE(POOL) / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_settings settings = TP_SETTINGS(0, POOL, board_lock, board_unlock);
    tp_usage usage = TP_USAGE;
    tp_planner *planner;
    uint32_t next, lookups = 0;
    (void)memory;
    settings.in_use = TP_USE_SHORTEST;
    CALL(tp_planner_init(buffer, sizeof buffer, &capacity, &settings, &planner));
    tp_router *network = tp_planner_network(planner);
    CALL(tp_load(network, &mesh_topology));

    uint32_t cold_start;
    COUNTED(cold_start, tp_planner_work(planner, UINT64_MAX));
    for (uint32_t edge = 0, count; edge < MESH_EDGES; edge++) {
        CALL(tp_fail_edge(planner, edge));
        COUNTED(count, tp_planner_work(planner, UINT64_MAX));
        print_line("instructions ", count);
        CALL(tp_set_edge_up(network, edge, 1));
        CALL(tp_planner_work(planner, UINT64_MAX));
    }
    for (uint32_t node = 1, count; node < MESH_NODES; node++) {
        COUNTED(count, tp_forward_next_hop(planner, node, NULL, &next));
        lookups += count;
    }
    CALL(tp_planner_usage(planner, &usage));
    REQUIRE(!usage.cramped);
    print_line("memory ", SIZE(usage.most_hops + usage.most_hops / 10));
    print_line("stack ", deepest);
    print_line("The planner's instructions for a cold start: ", cold_start);
    print_line("For a next hop, on average: ", lookups / (MESH_NODES - 1));
    return 0;
}
