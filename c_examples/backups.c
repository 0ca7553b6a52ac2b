/* The backups of a router that forwards hop by hop, in a ring of five. */
#include <stdio.h>
#include "twinpath.h"

enum { NODES = 5, LINKS = 5 };

static void print(const tp_backup *it) {
    printf("to %u by %u: ", (unsigned)it->destination, (unsigned)it->primary.node);
    if (it->protects == TP_UNPROTECTED) {
        printf("no backup\n");
        return;
    }
    printf("else by %u", (unsigned)it->next_hop.node);
    for (const tp_segment *at = it->segments; at < it->segments + it->segment_count; at++) {
        if (at->edge == TP_ANY_EDGE) printf(", node %u", (unsigned)at->node);
        else printf(", edge %u", (unsigned)at->edge);
    }
    printf("\n");
}

int main(void) {
    static uint64_t memory[TP_BACKUPS_SIZE(NODES, LINKS, 0, 0) / 8];
    tp_capacity capacity = TP_CAPACITY(NODES, LINKS, 0, 0);
    tp_backups_request request = TP_BACKUPS_REQUEST(0); /* We are node 0. */
    tp_backup backup = TP_BACKUP;
    tp_router *router;
    tp_status status = tp_init(memory, sizeof memory, &capacity, &router);

    for (int at = 0; at < NODES && status == TP_OK; at++) status = tp_add_node(router, NULL);
    for (int at = 0; at < LINKS && status == TP_OK; at++)
        status = tp_add_link(router, at, (at + 1) % NODES, 10, NULL);

    if (status == TP_OK) status = tp_start_backups(router, &request);
    while (status == TP_OK || status == TP_PAUSED) {
        status = tp_next_backup(router, 500, &backup);
        if (status == TP_OK) print(&backup); /* A router would put it in its table. */
    }
    return status != TP_DONE;
}
