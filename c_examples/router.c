/* A small router. It learns links, computes routes to every destination in time slices, loses a
 * link, fails over at once, and then recomputes. examples/router.rs is the same in Rust. */
#include "example.h"

enum { SELF = 0, NODES = 7, LINKS = 10, ENTRY_WORDS = 16, SLICE_STEPS = 25 };

/* As a link-state protocol would report them: two nodes and a metric. */
static const uint32_t advertised[LINKS][3] = {
    {0, 1, 10}, {0, 2, 12}, {0, 3, 30}, {1, 2, 5},  {1, 4, 10},
    {2, 5, 10}, {3, 5, 15}, {4, 5, 8},  {3, 4, 25}, {5, 6, 10},
};

/* This program has one thread. Firmware would mask interrupts; see firmware/failover.c. */
static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }

static void compute_routes(tp_router *router, tp_table *table) {
    tp_query query = TP_QUERY(SELF, 1);
    tp_answer answer = TP_ANSWER;
    unsigned slices = 0;
    query.flags = TP_ALLOW_SHARING; /* Node 6 hangs on one link, and still needs a route. */

    check(tp_start(router, &query));
    for (uint32_t destination = 1; destination < NODES; destination++) {
        check(tp_retarget(router, destination));
        do {
            slices++; /* The main loop does its other work here. */
        } while (check(tp_resume(router, SLICE_STEPS, &answer)) == TP_PAUSED);
        check(tp_table_publish(table, destination, router));
    }
    printf("computed in %u slices\n", slices);
}

/* What the forwarding path would do for a packet to each destination. */
static void print_next_hops(const char *when, const tp_table *table) {
    printf("%s:", when);
    for (uint32_t destination = 1; destination < NODES; destination++) {
        uint32_t nodes[NODES];
        tp_route route = TP_ROUTE(NULL, nodes, NODES);
        check(tp_table_route(table, destination, &route));
        printf("  %" PRIu32 " via %" PRIu32 " (%" PRIu32 ")", destination, nodes[0], route.cost);
    }
    printf("\n");
}

int main(void) {
    static uint64_t for_router[TP_MEMORY_SIZE(NODES, LINKS, 0, 0) / 8];
    static uint64_t for_table[TP_TABLE_SIZE(NODES, ENTRY_WORDS) / 8];
    tp_capacity capacity = TP_CAPACITY(NODES, LINKS, 0, 0);
    tp_router *router;
    tp_table *table;
    uint32_t links[LINKS];

    check(tp_init(for_router, sizeof for_router, &capacity, &router));
    check(tp_table_init(for_table, sizeof for_table, NODES, ENTRY_WORDS, lock, unlock, &table));
    for (int node = 0; node < NODES; node++) check(tp_add_node(router, NULL));
    for (int i = 0; i < LINKS; i++) {
        check(tp_add_link(router, advertised[i][0], advertised[i][1], advertised[i][2], &links[i]));
    }
    compute_routes(router, table);
    print_next_hops("at first   ", table);

    /* The interrupt handler sees the link to node 1 go. No search is needed. */
    check(tp_table_fail(table, TP_EDGE, links[0]));
    print_next_hops("failed over", table);

    /* The control task catches up, so that the next failure finds a backup again. */
    check(tp_set_edge_up(router, links[0], 0));
    compute_routes(router, table);
    check(tp_table_restore(table, TP_EDGE, links[0]));
    print_next_hops("recomputed ", table);
    return 0;
}
