/* What the border router's files share. Every address in its mesh is fd00::n, for one byte n. */
#ifndef ROUTER_H
#define ROUTER_H

#include <stdbool.h>
#include <string.h>

#include "FreeRTOS.h"
#include "queue.h"
#include "semphr.h"
#include "task.h"
#include "twinpath_rpl.h"

enum { ROOT = 1, CONSOLE = 2, MOST_NODES = 32, MOST_HOPS = 12, UDP = 17, ICMP = 58 };

static inline tp_address address(uint8_t node) { return (tp_address){{0xfd, [15] = node}}; }
static inline uint8_t node_at(const tp_address *address) { return address->bytes[15]; }

/* A received ICMPv6 message, or the payload of a UDP datagram. */
typedef struct {
    tp_address sender;
    uint8_t protocol;
    uint32_t length;
    uint8_t bytes[256];
} message;

/* From the root's neighbour to the destination. */
typedef struct {
    uint8_t length, nodes[MOST_HOPS];
} route;

/* main.c: the control task. It holds `control` while it uses the root. */
extern tp_rpl *rpl;
extern QueueHandle_t daos;
extern SemaphoreHandle_t control;
void restart_table(void);

/* console.c: the forwarding task, and the traffic that the console asks it for. */
void serve_console(void *unused);

/* forwarding.c: what the root does with a packet. `receive` sees to one, and returns true if it was
 * a datagram. */
typedef enum { PREFERRED = 'p', ON_DEMAND = 'd', FAILOVER = 'f', BOTH = 'b' } policy;
extern uint32_t losses_reported;
bool receive(message *received);
void send_down(policy by, uint8_t node, const void *payload, uint32_t length);

/* losses.c: noticing a loss from the traffic that passes. */
enum { ROUND_TRIP_TICKS = pdMS_TO_TICKS(200) };
bool was_lost(uint8_t node, const route *about_to_take);
void note_sent(uint8_t node, const route *taken);
void note_heard(uint8_t node);

/* parents.c: a plain table, as a stack has of its own. Only the forwarding task uses it. */
typedef struct {
    uint8_t count, parents[2];
    bool has_failed[2];
} entry;
extern entry table[256];
void take_parents(const message *dao);
void fail_parent(uint8_t parent, uint8_t child);

/* preferred.c and on_demand.c: the two policies over that table. A route of length 0 is none. */
void preferred_route(uint8_t destination, route *found);
void preferred_undelivered(uint8_t destination);
void on_demand_route(uint8_t destination, route *found);
void on_demand_undelivered(uint8_t destination, const route *failed);
void on_demand_forget(uint8_t destination);

/* packets.c: Ethernet, IPv6 and UDP. */
void send_icmp(const tp_address *hops, uint32_t count, const uint8_t *bytes, uint32_t length);
void send_datagram(const tp_address *hops, uint32_t count, const void *payload, uint32_t length);
bool receive_message(message *received);

/* lan9118.c: the board's Ethernet controller, polled. */
void ethernet_start(void);
void ethernet_send(const uint32_t *frame, uint32_t length);
uint32_t ethernet_receive(uint32_t *frame, uint32_t capacity);

#endif
