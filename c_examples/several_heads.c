/* water power -> hydrogen oxygen 4, and -> oxygen 9, for routes that start with water and power. */
#include "example.h"

enum { START, FORK, HYDROGEN, OXYGEN, NODES };
static const char *const names[] = {"start", "(fork)", "hydrogen", "oxygen"};
static const tp_edge edges[] = {
    {.kind = TP_ARC, .tail = START, .head = FORK, .weight = 4}, /* both tails are sources */
    {.kind = TP_ARC, .tail = START, .head = OXYGEN, .weight = 9}, /* it had no tails */
    {.kind = TP_ARC, .tail = FORK, .head = HYDROGEN, .weight = 0},
    {.kind = TP_ARC, .tail = FORK, .head = OXYGEN, .weight = 0},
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
