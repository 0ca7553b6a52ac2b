/* A root without pairs: follow preferred parents up from the destination. After an error that link
 * is avoided on every route. After a loss, the destination's other parent is tried. */
#include "router.h"

static bool is_turned[256];

void preferred_undelivered(uint8_t destination) { is_turned[destination] ^= true; }

/* Appends the hops from the root to `node`, if there are at most `room`. */
static bool climb(uint8_t node, bool turns, uint32_t room, route *found) {
    const entry *it = &table[node];
    if (node == ROOT) return true;
    for (uint32_t tried = 0; tried < it->count && room > 0; tried++) {
        uint32_t at = tried ^ (turns && it->count == 2);
        if (it->has_failed[at] || !climb(it->parents[at], false, room - 1, found)) continue;
        found->nodes[found->length++] = node;
        return true;
    }
    return false;
}

void preferred_route(uint8_t destination, route *found) {
    found->length = 0;
    climb(destination, is_turned[destination], MOST_HOPS, found);
}
