/* The part of calls.c that asks for segments and for backups hop by hop. Whatever is given must start with
 * an edge of the source, and end at its destination. */
#include "fuzzing.h"

static unsigned steered;
static uint32_t backups_source;

static void check_steering(const tp_router *network, uint32_t source, tp_segment first,
                           const tp_segment *segments, uint32_t count, uint32_t destination) {
    tp_edge_info edge = TP_EDGE_INFO;
    OK(tp_get_edge(network, first.edge, &edge));
    TRUE(edge.up && (edge.tail == source || (edge.kind == TP_LINK && edge.head == source)));
    TRUE(count < NODES);
    EXPECT(count == 0 ? first.node : segments[count - 1].node, destination);
    steered++;
}

static tp_status start_backups(tp_router *network) {
    tp_backups_request request = TP_BACKUPS_REQUEST(number(NODES));
    request.size += rarely() ? 4 : 0;
    request.protect = TP_DISJOINT_NODES + number(4);
    request.plain = number(2);
    request.max_segments = below(2) ? TP_NO_SEGMENT_LIMIT : number(3);
    tp_status status = tp_start_backups(network, spoil(&request));
    if (status == TP_OK) backups_source = request.source;
    return status;
}

static tp_status take_backups(tp_router *network) {
    tp_backup it = TP_BACKUP;
    tp_status status = below(2) ? named(start_backups(network)) : TP_OK;
    for (uint32_t calls = below(64); calls > 0 && status >= 0; calls--) {
        status = tp_next_backup(network, number(100), spoil(&it));
        if (status != TP_OK || it.protects == TP_UNPROTECTED) continue;
        TRUE(it.next_hop.edge != it.primary.edge);
        check_steering(network, backups_source, it.next_hop, it.segments, it.segment_count, it.destination);
    }
    return status;
}

/* It asks about the answer's first route if there is one, and else about any edges. */
static tp_status ask_for_segments(tp_router *network) {
    uint32_t edges[ROOM], nodes[ROOM], weights[24][2];
    size_t bytes = below(8) ? TP_SEGMENTS_SCRATCH_SIZE(NODES) : below(256);
    void *scratch = guarded(bytes);
    tp_route route = TP_ROUTE(edges, nodes, ROOM);
    tp_segments_request request = TP_SEGMENTS_REQUEST(number(3), spoil(edges), below(3));
    tp_steering it = TP_STEERING;
    for (int at = 0; at < ROOM; at++) edges[at] = number(24);
    int is_route = tp_get_route(network, 0, &route) == TP_OK;
    if (is_route) request.edge_count = route.length;
    if (below(2)) {
        for (int at = 0; at < 48; at++) weights[at / 2][at % 2] = number(9);
        request.weights = spoil(weights);
        request.weighted_edges = below(8) ? 24 : below(24);
    }
    tp_status status = tp_find_segments(network, spoil(&request), spoil(scratch), bytes, spoil(&it));
    if (status == TP_OK) {
        uint32_t end = it.segment_count ? it.segments[it.segment_count - 1].node : it.next_hop.node;
        EXPECT(it.next_hop.edge, edges[0]);
        check_steering(network, request.source, it.next_hop, it.segments, it.segment_count, end);
    }
    check_and_free(scratch, bytes);
    return status;
}

/* Most of the other networks have hyperarcs or free cycles, and so are refused. */
static tp_status ask_about_a_plain_network(void) {
    size_t bytes = TP_BACKUPS_SIZE(NODES, 24, 24, 0);
    void *memory = guarded(bytes);
    tp_capacity capacity = TP_CAPACITY(NODES, 24, 0, 24);
    tp_router *network;
    OK(tp_init(memory, bytes, &capacity, &network));
    for (int node = 0; node < NODES; node++) OK(tp_add_node(network, NULL));
    for (uint32_t edges = below(25); edges > 0; edges--) {
        uint32_t risk = below(4);
        tp_edge edge = {TP_LINK + below(2), 0, 0, 1, 1, NULL, 0, &risk, 1};
        edge.tail = below(NODES);
        edge.head = below(NODES);
        edge.weight = number(4) | 1;
        OK(tp_add_edge(network, &edge, NULL));
    }
    named(tp_set_medium(network, number(NODES), below(2)));
    named(ask_for_segments(network));
    tp_status status = take_backups(network);
    check_and_free(memory, bytes);
    return status;
}
