/* The forwarding task. It obeys the console, and stands in for an application beyond the root that
 * polls the nodes. That application tells the root nothing: it only sends its requests again.
 *
 * A command is a datagram. "?" lists the nodes with their routes, "!" restarts the table, and "#"
 * counts the losses that were reported. A policy's letter with a round's letter sends each node a
 * request. With the policy's capital, it sends each a packet that gets no answer. */
#include "router.h"

enum { RESTART = '!', COUNT = '#', TRIES = 3, RETRY_TICKS = pdMS_TO_TICKS(250) };

static message received;

/* Forwards until it is time for a retry. Returns true as soon as the answer to `request` comes. */
static bool await_answer(const uint8_t *request, uint32_t length) {
    for (TickType_t start = xTaskGetTickCount(); xTaskGetTickCount() - start < RETRY_TICKS;)
        if (receive(&received) && request && memcmp(received.bytes, request, length) == 0)
            return true;
    return false;
}

static void poll_node(policy by, uint8_t round, uint8_t node) {
    for (uint8_t tried = 0; tried < TRIES; tried++) {
        const uint8_t request[] = {by, round, node, tried};
        send_down(by, node, request, sizeof request);
        if (await_answer(request, sizeof request)) return;
    }
}

static bool is_policy(uint8_t letter) {
    return letter == PREFERRED || letter == ON_DEMAND || letter == FAILOVER || letter == BOTH;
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
    tp_rpl_path path = TP_RPL_PATH(hops, MOST_HOPS);
    tp_address it = address(node);
    append_name(text, node);
    strcat(strcat(text, state), " ");
    tp_rpl_route(rpl, &it, &path);
    for (uint32_t at = 0; at < path.length; at++) append_name(text, node_at(&hops[at]));
    text[strlen(text) - 1] = '\n';
}

static void obey(uint8_t command, uint8_t round) {
    static char reply[MOST_NODES * (20 + 3 * MOST_HOPS)];
    const uint8_t small = (uint8_t)(command - 'A' + 'a');
    tp_address console = address(CONSOLE);
    reply[0] = 0;
    if (command == RESTART) restart_table();
    for (uint8_t node = CONSOLE + 1; node != 0 && command != COUNT; node++) {
        const char *state = state_of(node);
        if (state == NULL) continue;
        if (is_policy(command)) poll_node(command, round, node);
        if (is_policy(small)) send_down(small, node, (uint8_t[]){command, round, node, 0}, 4);
        describe(reply, node, state);
    }
    if (is_policy(small)) await_answer(NULL, 0);
    if (command == COUNT) {
        append_name(reply, (uint8_t)(losses_reported >> 8));
        append_name(reply, (uint8_t)losses_reported);
    }
    send_datagram(&console, 1, reply, strlen(reply));
}

void serve_console(void *unused) {
    (void)unused;
    for (;;) {
        if (receive(&received) && node_at(&received.sender) == CONSOLE)
            obey(received.bytes[0], received.bytes[1]);
    }
}
