/* On the host: the share of destinations that each policy still reaches, over every single failure
 * of a relay in a generated mesh. The relay drops silently, and the root gets no time to replan. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "../networks/field.h"
#include "twinpath_rpl.h"

enum { POOL = 12000, SCRATCH_BYTES = 6144, TRIES = 3 };
enum { PREFERRED, FALLBACK, CHEAPEST, ON_DEMAND, FAILOVER, BOTH, ANY, POLICIES };

static const char *const names[POLICIES] = {
    [PREFERRED] = "Preferred parents",
    [FALLBACK] = "Preferred parents, with fallback",
    [CHEAPEST] = "The cheapest route over all parents",
    [ON_DEMAND] = "A backup on demand",
    [FAILOVER] = "Failover",
    [BOTH] = "Both routes",
    [ANY] = "Any route that is left",
};

/* For each policy and destination: its routes, and how many of them pass each relay. */
static uint8_t routes[POLICIES][NODES + 1], passes[POLICIES][NODES + 1][NODES + 1];

static void require(bool holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "survival: %s\n", what);
    exit(EXIT_FAILURE);
}

static uint32_t lock(void) { return 0; }
static void unlock(uint32_t state) { (void)state; }
static tp_address address(int node) {
    return (tp_address){{0xfd, [13] = 1, (uint8_t)(node >> 8), (uint8_t)node}};
}

/* Only the root that takes the cheapest route is told the links' ETX. */
static tp_rpl *make_root(uint32_t in_use) {
    static uint64_t memory[TP_RPL_SIZE(NODES, 2 * NODES, POOL) / 8];
    tp_rpl_config config = TP_RPL_CONFIG(NODES, 2 * NODES);
    tp_settings settings = TP_SETTINGS(0, POOL, lock, unlock);
    tp_rpl *rpl;
    config.address = address(ROOT);
    settings.in_use = in_use;
    require(tp_rpl_init(memory, sizeof memory, &config, &settings, &rpl) == TP_OK, "no root");
    for (int node = 1; node <= NODES; node++) {
        const int *parents = nodes[node].parents;
        const tp_rpl_parent named[] = {{address(parents[0]), 0}, {address(parents[1]), 1}};
        const tp_address it = address(node);
        uint32_t count = parents[1] == NOBODY ? 1 : 2;
        require(tp_rpl_set_parents(rpl, &it, named, count) == TP_OK, "parents were refused");
        for (uint32_t at = 0; at < count && in_use == TP_USE_SHORTEST; at++)
            tp_rpl_set_metric(rpl, &named[at].address, &it, etx(node, parents[at]));
    }
    require(tp_rpl_work(rpl, UINT64_MAX) == TP_OK, "the planning does not end");
    return rpl;
}

static void note_path(int policy, int node, const tp_rpl_path *path) {
    routes[policy][node] += path->length > 0;
    for (uint32_t at = 0; at < path->length; at++)
        passes[policy][node][path->hops[at].bytes[14] << 8 | path->hops[at].bytes[15]]++;
}

/* The route by preferred parents above `parent`. */
static void note_chain(int policy, int node, int parent) {
    routes[policy][node] += parent != NOBODY;
    for (; parent != NOBODY; parent = nodes[parent].parents[0]) passes[policy][node][parent]++;
}

/* The preferred route, and those that are asked for when one or two packets are lost. */
static void note_backups(int node) {
    static uint64_t scratch[SCRATCH_BYTES / 8], route[MOST_HOPS];
    tp_pair_request request = TP_PAIR_REQUEST(ROOT, node, list_parents, NULL);
    tp_pair pair = TP_PAIR(route, NULL, MOST_HOPS);
    request.failed = route;
    request.failed_length = preferred_route(node, route);
    for (int tried = 0; tried < TRIES && request.failed_length > 0; tried++) {
        routes[ON_DEMAND][node]++;
        for (uint32_t at = 0; at < request.failed_length; at++) passes[ON_DEMAND][node][route[at]]++;
        require(tp_find_pair(&request, scratch, sizeof scratch, &pair) == TP_OK, "no backup");
        request.failed_length = pair.routes[0].length;
    }
}

static void find_routes(void) {
    static tp_address hops[2][MOST_HOPS];
    tp_rpl_path route = TP_RPL_PATH(hops[0], MOST_HOPS), other = TP_RPL_PATH(hops[1], MOST_HOPS);
    tp_rpl *rpl = make_root(TP_USE_SHORTEST);
    for (int node = 1; node <= NODES; node++) {
        const tp_address it = address(node);
        require(tp_rpl_route(rpl, &it, &route) == TP_OK, "a node has no cheapest route");
        note_path(CHEAPEST, node, &route);
        note_backups(node);
        note_chain(PREFERRED, node, nodes[node].parents[0]);
        for (int at = 0; at < 2; at++) note_chain(FALLBACK, node, nodes[node].parents[at]);
    }
    rpl = make_root(TP_USE_HELD);
    for (int node = 1; node <= NODES; node++) {
        const tp_address it = address(node);
        require(tp_rpl_routes(rpl, &it, &route, &other) == TP_OK, "a node has no pair");
        note_path(BOTH, node, &route);
        note_path(BOTH, node, &other);
        /* The route in use, and those that take over when one or two packets are lost. */
        tp_status status = tp_rpl_route(rpl, &it, &route);
        for (int tried = 0; tried < TRIES && status == TP_OK; tried++) {
            note_path(FAILOVER, node, &route);
            status = tp_rpl_undelivered(rpl, &it, route.id, &route);
        }
    }
}

/* How many other destinations a policy loses with a relay. */
static int count_lost(int policy, int relay) {
    static bool is_reached[NODES + 1] = {[ROOT] = true};
    int lost = 0;
    for (int at = 1; at <= NODES; at++) {
        const int node = order[at], *parents = nodes[node].parents;
        bool has_parent =
            is_reached[parents[0]] || (parents[1] != NOBODY && is_reached[parents[1]]);
        bool has_route = passes[policy][node][relay] < routes[policy][node];
        is_reached[node] = node != relay && (policy == ANY ? has_parent : has_route);
        lost += node != relay && !is_reached[node];
    }
    return lost;
}

static bool is_relay(int node) {
    for (int child = 1; child <= NODES; child++)
        if (nodes[child].parents[0] == node || nodes[child].parents[1] == node) return true;
    return false;
}

int main(void) {
    int relays = 0, lost[POLICIES] = {0}, worst[POLICIES] = {0};
    require(grow_mesh(), "a node is out of everyone's range");
    find_routes();
    for (int relay = 1; relay <= NODES; relay++) {
        if (!is_relay(relay)) continue;
        relays++;
        for (int policy = 0; policy < POLICIES; policy++) {
            int count = count_lost(policy, relay);
            lost[policy] += count;
            worst[policy] = count > worst[policy] ? count : worst[policy];
        }
    }
    printf("\nStill reached, of %d destinations, after each of %d relays fails:\n\n", NODES - 1,
           relays);
    puts("| Policy | On average | At worst | Lost, in all |\n|---|--:|--:|--:|");
    for (int policy = 0; policy < POLICIES; policy++)
        printf("| %s | %.2f%% | %.1f%% | %d |\n", names[policy],
               100 - 100.0 * lost[policy] / relays / (NODES - 1),
               100 - 100.0 * worst[policy] / (NODES - 1), lost[policy]);
    require(lost[BOTH] == lost[ANY] && lost[FAILOVER] == lost[ANY], "a pair shares too much");
    require(lost[ON_DEMAND] == lost[ANY], "the backups on demand miss a route that is left");
    return 0;
}
