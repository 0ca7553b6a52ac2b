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

/* main.c: the control task. It holds `control` while it uses the root. */
extern tp_rpl *rpl;
extern QueueHandle_t daos;
extern SemaphoreHandle_t control;
void restart_table(void);

/* forwarding.c: the forwarding task. */
void forward(void *unused);

/* preferred.c: a policy that twinpath is compared with. */
bool preferred_route(uint8_t destination, tp_rpl_path *route);
void preferred_link_failed(uint8_t parent, uint8_t child);
void preferred_undelivered(uint8_t destination);

/* packets.c: Ethernet, IPv6 and UDP. */
void send_icmp(const tp_address *hops, uint32_t count, const uint8_t *bytes, uint32_t length);
void send_datagram(const tp_address *hops, uint32_t count, const void *payload, uint32_t length);
bool receive_message(message *received);

/* lan9118.c: the board's Ethernet controller, polled. */
void ethernet_start(void);
void ethernet_send(const uint32_t *frame, uint32_t length);
uint32_t ethernet_receive(uint32_t *frame, uint32_t capacity);

#endif
