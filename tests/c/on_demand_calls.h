/* The part of calls.c that asks for backups on demand, from a table that makes up each answer as it is
 * asked. A route must keep to the edges that it gave, and two must share just what is said. */
#include "fuzzing.h"

/* An id is a small number in the highest byte. */
enum { ID_SHIFT = 56 };

typedef struct {
    /* The least weight that was given for each tail and head. */
    uint32_t weights[NODES][NODES];
    uint64_t calls;
    int never_ends;
} given_edges;

static unsigned backups;

static uint32_t make_up_edge(void *context, uint64_t node, uint32_t index, uint64_t *tail,
                             uint32_t *weight) {
    given_edges *given = (given_edges *)context;
    given->calls++;
    if (!given->never_ends && index >= 1 + below(4)) return 0;
    if (rarely()) return 1; /* A vacant entry. */
    uint32_t from = below(NODES), *least = &given->weights[from][node >> ID_SHIFT];
    *tail = (uint64_t)from << ID_SHIFT;
    *weight = number(50);
    if (*weight < *least) *least = *weight;
    return 1 + below(2);
}

/* Returns how many nodes and edges of the route `tails` already has, and adds its own. */
static uint32_t check_backup(const tp_pair_request *request, const tp_pair_route *route,
                             const given_edges *given, uint32_t tails[NODES]) {
    uint32_t from = (uint32_t)(request->source >> ID_SHIFT), shared = 0;
    uint64_t cost = 0;
    for (uint32_t at = 0; at < route->length; at++) {
        uint32_t to = (uint32_t)(route->nodes[at] >> ID_SHIFT);
        cost += given->weights[from][to];
        shared += (tails[to] == from) + (tails[to] != NODES && at + 1 < route->length);
        tails[to] = from;
        from = to;
    }
    EXPECT(from, request->destination >> ID_SHIFT);
    EXPECT(cost, route->cost);
    TRUE(cost < TP_NO_COST);
    TRUE(request->max_hops == TP_NO_HOP_LIMIT || route->length <= request->max_hops);
    return shared;
}

static tp_status ask_for_a_backup(void) {
    given_edges given;
    uint64_t failed[3];
    uint32_t room = below(4) ? ROOM : below(4), shared_room = below(4), tails[NODES], shared = 0;
    size_t bytes = below(4) ? TP_PAIR_SCRATCH_SIZE(NODES, 30) : below(256) * 8 + below(8);
    void *scratch = guarded(bytes);
    uint64_t *first = guarded(room * sizeof *first), *second = guarded(room * sizeof *second);
    tp_shared *list = guarded(shared_room * sizeof *list);
    tp_pair_request request = TP_PAIR_REQUEST(0, 0, make_up_edge, &given);
    tp_pair pair = TP_PAIR(NULL, NULL, room);

    memset(given.weights, 0xff, sizeof given.weights);
    given.calls = 0;
    given.never_ends = rarely();
    for (int at = 0; at < 3; at++) failed[at] = (uint64_t)below(NODES) << ID_SHIFT;
    request.size += rarely() ? 8 : 0;
    request.destination = (uint64_t)below(NODES) << ID_SHIFT;
    request.epsilon_ppm = number(4) * 100000;
    request.max_steps = below(4) && !given.never_ends ? 200000 : below(256);
    request.max_hops = below(4) ? TP_NO_HOP_LIMIT : number(5);
    request.failed = spoil(failed);
    request.failed_length = below(4);
    if (rarely()) request.edges_into = NULL;
    pair.routes[0].nodes = spoil(first);
    pair.routes[1].nodes = spoil(second);
    pair.shared = spoil(list);
    pair.shared_capacity = shared_room;

    tp_status status = tp_find_pair(spoil(&request), spoil(scratch), bytes, spoil(&pair));
    TRUE(given.calls <= request.max_steps);
    EXPECT(pair.route_count > 0, status == TP_OK && pair.status <= TP_UNPROVEN);
    if (pair.route_count > 0 && pair.routes[0].nodes && pair.routes[1].nodes) {
        for (int node = 0; node < NODES; node++) tails[node] = NODES;
        for (uint32_t at = 0; at < pair.route_count; at++)
            shared = check_backup(&request, &pair.routes[at], &given, tails);
        TRUE(pair.route_count == 1 || pair.shared_count == shared);
        EXPECT(pair.is_protected, pair.route_count == 2 && shared == 0);
        backups += pair.is_protected;
    }
    check_and_free(scratch, bytes);
    check_and_free(first, room * sizeof *first);
    check_and_free(second, room * sizeof *second);
    check_and_free(list, shared_room * sizeof *list);
    return status;
}
