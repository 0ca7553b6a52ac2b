/* The planner: routes to every node, and a failover. */
#include <stdio.h>
#include "twinpath.h"

/* On a microcontroller, these mask and restore interrupts. */
static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }

int main(void) {
    enum { POOL = TP_POOL_HOPS(3, 3) }; /* Room for 3 pairs, of routes with about 3 edges. */
    static uint64_t memory[TP_PLANNER_SIZE(4, 5, 0, 0, 0, POOL) / 8]; /* 4 nodes, 5 links */
    const uint32_t links[5][3] = {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {0, 2, 5}, {1, 3, 4}};
    tp_capacity capacity = TP_CAPACITY(4, 5, 0, 0);
    tp_settings settings = TP_SETTINGS(0, POOL, lock, unlock); /* We are node 0. */
    tp_usage usage = TP_USAGE;
    tp_planner *planner;
    uint32_t edge, next;

    settings.in_use = TP_USE_SHORTEST; /* The pair stands behind the shortest route. */
    if (tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner) != TP_OK) return 1;
    tp_router *network = tp_planner_network(planner);
    for (int i = 0; i < 4; i++) tp_add_node(network, NULL);
    for (int i = 0; i < 5; i++) tp_add_link(network, links[i][0], links[i][1], links[i][2], NULL);
    while (tp_planner_work(planner, 100) == TP_PAUSED) { /* The main loop's other work. */ }
    /* In a pool that is too small, some destinations would have no backup. */
    if (tp_planner_usage(planner, &usage) != TP_OK || usage.cramped) return 1;

    if (tp_forward_next_hop(planner, 3, &edge, &next) != TP_OK) return 1;
    printf("to 3 via %u\n", (unsigned)next);
    tp_fail_edge(planner, edge); /* Safe in an interrupt. */
    if (tp_forward_next_hop(planner, 3, &edge, &next) != TP_OK) return 1;
    printf("after a failure, via %u\n", (unsigned)next);
    return 0;
}
