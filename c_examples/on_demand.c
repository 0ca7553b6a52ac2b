/* A backup on demand, beside a stack's own table. examples/on_demand.rs is the same in Rust. */
#include <inttypes.h>
#include <stdio.h>
#include "twinpath.h"

enum { ROOT = 0x01, METER = 0xd4 };
enum { MOST_NODES = 16, MOST_EDGES = 32 }; /* Above any one destination. */

/* The stack's table: each node's parents, the preferred one first, and the ETX from each. */
static const struct entry {
    uint64_t node, parents[2];
    uint32_t count, etx[2];
} table[] = {
    {0xa1, {ROOT}, 1, {128}},
    {0xa2, {ROOT}, 1, {160}},
    {0xb7, {0xa1}, 1, {128}},
    {0xb9, {0xa1, 0xa2}, 2, {140, 150}},
    {METER, {0xb7, 0xb9}, 2, {128, 200}},
};

static uint32_t list_parents(void *context, uint64_t node, uint32_t index, uint64_t *parent,
                             uint32_t *weight) {
    (void)context;
    for (size_t at = 0; at < sizeof table / sizeof table[0]; at++) {
        if (table[at].node != node || index >= table[at].count) continue;
        *parent = table[at].parents[index];
        *weight = table[at].etx[index];
        return 1;
    }
    return 0;
}

int main(void) {
    static uint64_t scratch[TP_PAIR_SCRATCH_SIZE(MOST_NODES, MOST_EDGES) / 8];
    const uint64_t failed[] = {0xa1, 0xb7, METER}; /* The preferred route. */
    uint64_t backup[MOST_NODES];
    tp_pair_request request = TP_PAIR_REQUEST(ROOT, METER, list_parents, NULL);
    tp_pair pair = TP_PAIR(backup, NULL, MOST_NODES);

    request.failed = failed;
    request.failed_length = 3;
    if (tp_find_pair(&request, scratch, sizeof scratch, &pair) != TP_OK) return 1;
    if (pair.route_count == 0) return 1; /* No other route is known. */

    printf("%s, by", tp_status_name(pair.status));
    for (uint32_t hop = 0; hop < pair.routes[0].length; hop++) printf(" %" PRIx64, backup[hop]);
    printf("\n");
    return 0;
}
