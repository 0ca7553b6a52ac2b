/* A root without pairs: follow preferred parents up from the destination. After an error that link
 * is avoided on every route. After a missing echo, the destination's other parent is tried. */
#include "router.h"

static uint8_t is_failed[256][256 / 8], is_turned[256];

void preferred_link_failed(uint8_t parent, uint8_t child) {
    is_failed[child][parent / 8] |= (uint8_t)(1 << parent % 8);
}

void preferred_undelivered(uint8_t destination) { is_turned[destination] ^= 1; }

/* Appends the hops from the root to `node`, if there are at most `room`. */
static bool climb(uint8_t node, bool turns, uint32_t room, tp_rpl_path *route) {
    tp_rpl_parent parents[2];
    tp_address it = address(node);
    uint32_t count;
    if (node == ROOT) return true;
    if (room == 0 || tp_rpl_get_parents(rpl, &it, parents, 2, &count) != TP_OK) return false;
    count = count < 2 ? count : 2;
    uint32_t first = count == 2 && (parents[1].preference < parents[0].preference) != turns;
    for (uint32_t tried = 0; tried < count; tried++) {
        uint8_t parent = node_at(&parents[first ^ tried].address);
        if (is_failed[node][parent / 8] >> parent % 8 & 1) continue;
        if (!climb(parent, false, room - 1, route)) continue;
        route->hops[route->length++] = it;
        return true;
    }
    return false;
}

bool preferred_route(uint8_t destination, tp_rpl_path *route) {
    xSemaphoreTake(control, portMAX_DELAY);
    bool is_found = climb(destination, is_turned[destination], route->capacity, route);
    xSemaphoreGive(control);
    return is_found;
}
