/* A backup on demand, beside the plain table. Packets go by preferred parents until such a route
 * fails, and then by the backup until the destination's next DAO. */
#include "router.h"

/* Of length 0 while a destination has needed none. */
static route backups[256];

static uint32_t list_parents(void *unused, uint64_t node, uint32_t index, uint64_t *parent,
                             uint32_t *weight) {
    const entry *it = &table[node];
    (void)unused;
    if (index == it->count) return 0;
    *parent = it->parents[index];
    *weight = it->has_failed[index] ? TP_NO_COST : 1 + index;
    return 1;
}

/* If there is no other route, the destination keeps the one that it has. */
void on_demand_undelivered(uint8_t destination, const route *failed) {
    static uint64_t scratch[TP_PAIR_SCRATCH_SIZE(MOST_NODES + 1, 2 * MOST_NODES) / 8];
    uint64_t hops[MOST_HOPS];
    tp_pair_request request = TP_PAIR_REQUEST(ROOT, destination, list_parents, NULL);
    tp_pair pair = TP_PAIR(hops, NULL, MOST_HOPS);
    for (uint32_t at = 0; at < failed->length; at++) hops[at] = failed->nodes[at];
    request.failed = hops;
    request.failed_length = failed->length;
    request.max_hops = MOST_HOPS;
    if (tp_find_pair(&request, scratch, sizeof scratch, &pair) != TP_OK || pair.route_count == 0)
        return;
    route *backup = &backups[destination];
    backup->length = (uint8_t)pair.routes[0].length;
    for (uint32_t at = 0; at < backup->length; at++) backup->nodes[at] = (uint8_t)hops[at];
}

void on_demand_forget(uint8_t destination) { backups[destination].length = 0; }

/* The stack's own route, or none if its preferred parents do not lead to the root. */
static void follow_preferred(uint8_t destination, route *found) {
    uint8_t length = 0;
    found->length = 0;
    for (uint8_t node = destination; node != ROOT; node = table[node].parents[0])
        if (table[node].count == 0 || ++length > MOST_HOPS) return;
    found->length = length;
    for (uint8_t node = destination; node != ROOT; node = table[node].parents[0])
        found->nodes[--length] = node;
}

static bool has_link(uint8_t parent, uint8_t child) {
    for (uint32_t at = 0; at < table[child].count; at++)
        if (table[child].parents[at] == parent && !table[child].has_failed[at]) return true;
    return false;
}

/* The table may have changed since a backup was found. */
static bool is_whole(const route *it) {
    for (uint32_t at = 0; at < it->length; at++)
        if (!has_link(at == 0 ? ROOT : it->nodes[at - 1], it->nodes[at])) return false;
    return it->length > 0;
}

void on_demand_route(uint8_t destination, route *found) {
    *found = backups[destination];
    if (found->length == 0) follow_preferred(destination, found);
    if (is_whole(found)) return;
    on_demand_forget(destination);
    on_demand_undelivered(destination, found);
    *found = backups[destination];
}
