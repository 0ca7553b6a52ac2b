/* The forwarding task. The console tells it to send each node a packet, under one of three
 * policies. A node echoes what it gets, and nothing is sent again.
 *
 * A command is a datagram: "?" only lists the nodes with their routes, "!" restarts the table, and
 * a policy's letter with a round's letter sends. */
#include "router.h"

enum { PREFERRED = 'p', FAILOVER = 'f', BOTH = 'b', ECHO_TICKS = pdMS_TO_TICKS(250) };
enum { RESTART = '!', UNREACHABLE = 1, RPL = 155, DAO = 2 };
typedef enum { NOTHING, DATAGRAM, LINK_FAILED } event;

static message received;

/* Sees to one packet, or else lets the control task run for a tick. */
static event poll(void) {
    tp_address child;
    if (!receive_message(&received)) {
        vTaskDelay(1);
        return NOTHING;
    }
    if (received.protocol == UDP) return DATAGRAM;
    if (received.bytes[0] == RPL && received.bytes[1] == DAO) xQueueSend(daos, &received, 0);
    if (received.bytes[0] != UNREACHABLE ||
        tp_rpl_take_unreachable(rpl, &received.sender, received.bytes, received.length, &child) !=
            TP_OK)
        return NOTHING;
    preferred_link_failed(node_at(&received.sender), node_at(&child));
    return LINK_FAILED;
}

static void send_to(uint8_t node, uint8_t policy, uint8_t round) {
    static tp_address hops[2][MOST_HOPS];
    const uint8_t payload[] = {policy, round, node};
    tp_address destination = address(node);
    tp_rpl_path route = TP_RPL_PATH(hops[0], MOST_HOPS), other = TP_RPL_PATH(hops[1], MOST_HOPS);
    if (policy == PREFERRED && !preferred_route(node, &route)) return;
    if (policy == FAILOVER && tp_rpl_route(rpl, &destination, &route) != TP_OK) return;
    if (policy == BOTH && tp_rpl_routes(rpl, &destination, &route, &other) != TP_OK) return;
    send_datagram(route.hops, route.length, payload, sizeof payload);
    if (other.length > 0) send_datagram(other.hops, other.length, payload, sizeof payload);

    for (TickType_t start = xTaskGetTickCount(); xTaskGetTickCount() - start < ECHO_TICKS;) {
        event happened = poll();
        if (happened == DATAGRAM && memcmp(received.bytes, payload, sizeof payload) == 0) return;
        if (happened == LINK_FAILED && policy != BOTH) return;
    }
    if (policy == PREFERRED) preferred_undelivered(node);
    if (policy == FAILOVER) tp_rpl_undelivered(rpl, &destination, route.id, &other);
}

/* How a node stands: 0 if it is unknown, or else a word for the console. */
static const char *state_of(uint8_t node) {
    tp_destination destination = TP_DESTINATION;
    tp_address it = address(node);
    xSemaphoreTake(control, portMAX_DELAY);
    tp_status status = tp_rpl_destination(rpl, &it, &destination);
    xSemaphoreGive(control);
    if (status != TP_OK) return NULL;
    return destination.settled ? tp_status_name(destination.protection) : "unsettled";
}

static void append_name(char *text, uint8_t node) {
    const char *digits = "0123456789abcdef";
    strcat(text, (char[]){digits[node >> 4], digits[node & 15], ' ', 0});
}

/* A line with the node, how it stands, and the hops of its route in use. */
static void describe(char *text, uint8_t node, const char *state) {
    static tp_address hops[MOST_HOPS];
    tp_rpl_path route = TP_RPL_PATH(hops, MOST_HOPS);
    tp_address it = address(node);
    append_name(text, node);
    strcat(strcat(text, state), " ");
    tp_rpl_route(rpl, &it, &route);
    for (uint32_t at = 0; at < route.length; at++) append_name(text, node_at(&hops[at]));
    text[strlen(text) - 1] = '\n';
}

static void obey(uint8_t command, uint8_t round) {
    static char reply[MOST_NODES * (20 + 3 * MOST_HOPS)];
    tp_address console = address(CONSOLE);
    reply[0] = 0;
    if (command == RESTART) restart_table();
    for (uint8_t node = CONSOLE + 1; node != 0; node++) {
        const char *state = state_of(node);
        if (state == NULL) continue;
        if (command == PREFERRED || command == FAILOVER || command == BOTH)
            send_to(node, command, round);
        describe(reply, node, state);
    }
    send_datagram(&console, 1, reply, strlen(reply));
}

void forward(void *unused) {
    (void)unused;
    for (;;) {
        if (poll() == DATAGRAM && node_at(&received.sender) == CONSOLE)
            obey(received.bytes[0], received.bytes[1]);
    }
}
