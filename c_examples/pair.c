#include <stdio.h>
#include "twinpath.h"

int main(void) {
    static uint64_t memory[TP_MEMORY_SIZE(4, 6, 0, 0) / 8]; /* 4 nodes, 6 edges */
    const uint32_t links[6][3] = {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {0, 2, 5}, {1, 3, 5}, {0, 3, 8}};
    tp_capacity capacity = TP_CAPACITY(4, 6, 0, 0);
    tp_query query = TP_QUERY(0, 3);
    tp_answer answer = TP_ANSWER;
    tp_router *router;

    if (tp_init(memory, sizeof memory, &capacity, &router) != TP_OK) return 1;
    for (int i = 0; i < 4; i++) tp_add_node(router, NULL);
    for (int i = 0; i < 6; i++) tp_add_link(router, links[i][0], links[i][1], links[i][2], NULL);
    if (tp_solve(router, &query, &answer) != TP_OK) return 1;

    for (uint32_t i = 0; i < answer.route_count; i++) {
        uint32_t nodes[3];
        tp_route route = TP_ROUTE(NULL, nodes, 3);
        tp_get_route(router, i, &route);
        printf("%s: cost %u via node %u\n", tp_status_name(answer.status), route.cost, nodes[0]);
    }
    return 0;
}
