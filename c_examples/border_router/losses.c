/* Noticing a loss from the traffic alone. A packet to a node from which nothing has come since an
 * earlier one, a round trip or more ago, is taken for a retry: the earlier one was lost.
 *
 * One-way traffic looks the same. So while a node stays silent, only its 1st, 2nd, 4th, 8th ... retry
 * counts. False reports then thin out, and a node that is really cut off is never given up. */
#include "router.h"

static struct {
    bool is_awaited;
    /* Of the packet that an answer is awaited to. */
    TickType_t sent_at;
    route taken;
    /* Since the node was last heard. */
    uint32_t retries;
} nodes[256];

static bool is_overdue(uint8_t node) {
    return nodes[node].is_awaited && xTaskGetTickCount() - nodes[node].sent_at >= ROUND_TRIP_TICKS;
}

/* A route that has changed since, as after an ICMP error, is not to blame. */
static bool has_taken(uint8_t node, const route *it) {
    const route *taken = &nodes[node].taken;
    return taken->length == it->length && memcmp(taken->nodes, it->nodes, it->length) == 0;
}

bool was_lost(uint8_t node, const route *about_to_take) {
    if (!is_overdue(node) || !has_taken(node, about_to_take)) return false;
    uint32_t retries = ++nodes[node].retries;
    return (retries & (retries - 1)) == 0;
}

void note_sent(uint8_t node, const route *taken) {
    /* The later packets of a burst must not put off the time at which its first is overdue. */
    if (nodes[node].is_awaited && !is_overdue(node) && has_taken(node, taken)) return;
    nodes[node].is_awaited = true;
    nodes[node].sent_at = xTaskGetTickCount();
    nodes[node].taken = *taken;
}

void note_heard(uint8_t node) {
    nodes[node].is_awaited = false;
    nodes[node].retries = 0;
}
