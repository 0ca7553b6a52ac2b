/* What the examples for a host have in common. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "twinpath.h"

#define MOST_HOPS 64

/* Stops at an error, and passes on any other status. */
static inline tp_status check(tp_status status) {
    if (status < 0) {
        fprintf(stderr, "twinpath: %s\n", tp_status_name(status));
        exit(EXIT_FAILURE);
    }
    return status;
}

/* Answers a query, and prints the nodes that each route reaches. */
static inline void solve_and_print(tp_router *router, const tp_query *query,
                                   const char *const names[]) {
    tp_answer answer = TP_ANSWER;
    check(tp_solve(router, query, &answer));
    printf("%s to %s: %s, cost %" PRIu64 ", lower bound %" PRIu64 "\n", names[query->source],
           names[query->sink], tp_status_name(answer.status), answer.cost, answer.lower_bound);
    for (uint32_t index = 0; index < answer.route_count; index++) {
        uint32_t nodes[MOST_HOPS];
        tp_route route = TP_ROUTE(NULL, nodes, MOST_HOPS);
        check(tp_get_route(router, index, &route));
        printf("  cost %4" PRIu32 ": %s", route.cost, names[query->source]);
        for (uint32_t hop = 0; hop < route.length; hop++) printf(" %s", names[nodes[hop]]);
        printf("\n");
    }
}

#endif
