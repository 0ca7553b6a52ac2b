/* water power -> hydrogen oxygen 4, and -> oxygen 9, for routes that start with water and power. */
#include "example.h"

enum { START, FORK, HYDROGEN, OXYGEN, NODES };
static const char *const names[] = {"start", "(fork)", "hydrogen", "oxygen"};
static const tp_edge edges[] = {
    TP_ARC_EDGE(START, FORK, 4),   /* both tails are sources */
    TP_ARC_EDGE(START, OXYGEN, 9), /* it had no tails */
    TP_ARC_EDGE(FORK, HYDROGEN, 0),
    TP_ARC_EDGE(FORK, OXYGEN, 0),
};

int main(void) {
    static uint64_t memory[TP_MEMORY_SIZE(NODES, 4, 0, 0) / 8];
    tp_capacity capacity = TP_CAPACITY(NODES, 4, 0, 0);
    tp_topology topology = {sizeof topology, NODES, edges, 4, NULL, 0};
    tp_query query = TP_QUERY(START, OXYGEN);
    tp_router *router;

    check(tp_init(memory, sizeof memory, &capacity, &router));
    check(tp_load(router, &topology));
    solve_and_print(router, &query, names);
    return 0;
}
