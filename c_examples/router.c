/* A small router. It learns links, plans routes to every destination in time slices, loses a link,
 * fails over at once, and then finds new backups. examples/router.rs is the same in Rust. */
#include "example.h"

enum { SELF = 0, NODES = 7, LINKS = 10, POOL = TP_POOL_HOPS(NODES - 1, 4), SLICE_STEPS = 100 };

/* As a link-state protocol would report them: two nodes and a metric. */
static const uint32_t advertised[LINKS][3] = {
    {0, 1, 10}, {0, 2, 12}, {0, 3, 30}, {1, 2, 5},  {1, 4, 10},
    {2, 5, 10}, {3, 5, 15}, {4, 5, 8},  {3, 4, 25}, {5, 6, 10},
};

/* This program has one thread. Firmware would mask interrupts; see firmware/failover.c. */
static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }

/* The control task. Its loop does other work between the slices. */
static void plan(tp_planner *planner) {
    unsigned slices = 1, changed = 0;
    uint32_t node;
    while (check(tp_planner_work(planner, SLICE_STEPS)) == TP_PAUSED) slices++;
    while (tp_planner_next_changed(planner, &node) == TP_OK) changed++;
    printf("%u slices changed %u destinations\n", slices, changed);
}

/* Where a packet to each destination would go. A star marks those that would survive a failure. */
static void print_next_hops(const char *when, const tp_planner *planner) {
    printf("%-11s:", when);
    for (uint32_t node = 1; node < NODES; node++) {
        tp_destination destination = TP_DESTINATION;
        uint32_t next;
        check(tp_forward_next_hop(planner, node, NULL, &next));
        check(tp_planner_destination(planner, node, &destination));
        printf("  %" PRIu32 " via %" PRIu32 "%c", node, next,
               destination.protection == TP_PROTECTION_PROTECTED ? '*' : ' ');
    }
    printf("\n");
}

int main(void) {
    static uint64_t memory[TP_PLANNER_SIZE(NODES, LINKS, 0, 0, 0, POOL) / 8];
    tp_capacity capacity = TP_CAPACITY(NODES, LINKS, 0, 0);
    tp_settings settings = TP_SETTINGS(SELF, POOL, lock, unlock);
    tp_planner *planner;
    uint32_t lost, count;

    settings.in_use = TP_USE_SHORTEST;
    check(tp_planner_init(memory, sizeof memory, &capacity, &settings, &planner));
    tp_router *network = tp_planner_network(planner);
    for (int node = 0; node < NODES; node++) check(tp_add_node(network, NULL));
    for (int i = 0; i < LINKS; i++) {
        check(tp_add_link(network, advertised[i][0], advertised[i][1], advertised[i][2], NULL));
    }
    plan(planner);
    print_next_hops("at first", planner);

    /* The interrupt handler sees the link to node 1 go. No search is needed. */
    check(tp_get_edges_between(network, SELF, 1, &lost, 1, &count));
    check(tp_fail_edge(planner, lost));
    print_next_hops("failed over", planner);

    /* The control task catches up, so that the next failure finds a backup again. */
    plan(planner);
    print_next_hops("replanned", planner);
    return 0;
}
