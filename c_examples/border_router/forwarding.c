/* What the root does with a packet: one that comes up, and one that goes down under a policy. */
#include "router.h"

enum { UNREACHABLE = 1, RPL = 155, DAO = 2 };

uint32_t losses_reported;

/* Without a packet, it lets the control task run for a tick. */
bool receive(message *received) {
    const tp_address *sender = &received->sender;
    tp_address child;
    if (!receive_message(received)) {
        vTaskDelay(1);
        return false;
    }
    if (received->protocol == UDP) {
        note_heard(node_at(sender));
        return true;
    }
    if (received->bytes[0] == RPL && received->bytes[1] == DAO) {
        xQueueSend(daos, received, 0);
        take_parents(received);
        on_demand_forget(node_at(sender));
    }
    if (received->bytes[0] == UNREACHABLE &&
        tp_rpl_take_unreachable(rpl, sender, received->bytes, received->length, &child) == TP_OK)
        fail_parent(node_at(sender), node_at(&child));
    return false;
}

static void copy_path(const tp_rpl_path *path, route *copy) {
    copy->length = (uint8_t)path->length;
    for (uint32_t at = 0; at < path->length; at++) copy->nodes[at] = node_at(&path->hops[at]);
}

/* Returns the id by which the RPL root knows the route, if it is one of the root's. */
static uint32_t look_up(policy by, uint8_t node, route *found) {
    static tp_address hops[MOST_HOPS];
    tp_rpl_path path = TP_RPL_PATH(hops, MOST_HOPS);
    tp_address destination = address(node);
    found->length = 0;
    if (by == PREFERRED) preferred_route(node, found);
    if (by == ON_DEMAND) on_demand_route(node, found);
    if (by == FAILOVER && tp_rpl_route(rpl, &destination, &path) == TP_OK) copy_path(&path, found);
    return path.id;
}

static void report_loss(policy by, uint8_t node, const route *failed, uint32_t id) {
    static tp_address hops[MOST_HOPS];
    tp_rpl_path other = TP_RPL_PATH(hops, MOST_HOPS);
    tp_address destination = address(node);
    losses_reported++;
    if (by == PREFERRED) preferred_undelivered(node);
    if (by == ON_DEMAND) on_demand_undelivered(node, failed);
    if (by == FAILOVER) tp_rpl_undelivered(rpl, &destination, id, &other);
}

static void send_on_both(uint8_t node, const void *payload, uint32_t length) {
    static tp_address hops[2][MOST_HOPS];
    tp_rpl_path one = TP_RPL_PATH(hops[0], MOST_HOPS), other = TP_RPL_PATH(hops[1], MOST_HOPS);
    tp_address destination = address(node);
    if (tp_rpl_routes(rpl, &destination, &one, &other) != TP_OK) return;
    send_datagram(one.hops, one.length, payload, length);
    if (other.length > 0) send_datagram(other.hops, other.length, payload, length);
}

/* It is not told whether a packet is a request, a retry or neither. */
void send_down(policy by, uint8_t node, const void *payload, uint32_t length) {
    static tp_address hops[MOST_HOPS];
    route chosen;
    if (by == BOTH) {
        send_on_both(node, payload, length);
        return;
    }
    uint32_t id = look_up(by, node, &chosen);
    if (chosen.length > 0 && was_lost(node, &chosen)) {
        report_loss(by, node, &chosen, id);
        look_up(by, node, &chosen);
    }
    if (chosen.length == 0) return;
    note_sent(node, &chosen);
    for (uint32_t at = 0; at < chosen.length; at++) hops[at] = address(chosen.nodes[at]);
    send_datagram(hops, chosen.length, payload, length);
}
