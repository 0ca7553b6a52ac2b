/* A generated RPL mesh, as a plain table of parents.
 *
 * The nodes lie at random on a square, with the root in the middle. A link's ETX grows with its
 * length. Each node prefers the parent with the cheapest way to the root, and its second is the
 * next best of those that are nearer to the root than itself. */
#ifndef FIELD_H
#define FIELD_H

#include <stdbool.h>
#include <stdint.h>

enum { NODES = 500, ROOT = 0, NOBODY = -1, SIDE = 1000, RANGE = 110, MOST_HOPS = 40 };

static struct {
    int x, y, parents[2];
    uint32_t rank;
} nodes[NODES + 1];
/* The nodes by rank, so each comes after its parents. */
static int order[NODES + 1];

static int draw(int below) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)((state >> 33) % (uint64_t)below);
}

/* In 128ths, from 1 beside the node to 3 at the end of its range. It is 0 beyond that. */
static uint32_t etx(int one, int other) {
    int x = nodes[one].x - nodes[other].x, y = nodes[one].y - nodes[other].y;
    int square = x * x + y * y;
    return square > RANGE * RANGE ? 0 : (uint32_t)(128 + 256 * square / (RANGE * RANGE));
}

static void offer(int node, int parent) {
    int *parents = nodes[node].parents;
    uint32_t rank = nodes[parent].rank + etx(node, parent);
    if (rank < nodes[node].rank) {
        nodes[node].rank = rank, parents[1] = parents[0], parents[0] = parent;
    } else if (parents[1] == NOBODY || rank < nodes[parents[1]].rank + etx(node, parents[1])) {
        parents[1] = parent;
    }
}

/* Returns false if a node is out of everyone's range. */
static bool grow_mesh(void) {
    static bool has_joined[NODES + 1];
    for (int node = 0; node <= NODES; node++) {
        nodes[node].x = node == ROOT ? SIDE / 2 : draw(SIDE);
        nodes[node].y = node == ROOT ? SIDE / 2 : draw(SIDE);
        nodes[node].rank = node == ROOT ? 0 : UINT32_MAX;
        nodes[node].parents[0] = nodes[node].parents[1] = NOBODY;
    }
    for (int count = 0; count <= NODES; count++) {
        int next = NOBODY;
        for (int node = 0; node <= NODES; node++)
            if (!has_joined[node] && (next == NOBODY || nodes[node].rank < nodes[next].rank))
                next = node;
        if (nodes[next].rank == UINT32_MAX) return false;
        has_joined[order[count] = next] = true;
        for (int node = 0; node <= NODES; node++)
            if (!has_joined[node] && etx(node, next) > 0) offer(node, next);
    }
    return true;
}

/* The table's tp_edge_lister. As in the RPL root, a hop costs one more than its preference. */
static uint32_t list_parents(void *unused, uint64_t node, uint32_t index, uint64_t *parent,
                             uint32_t *weight) {
    (void)unused;
    if (index == 2 || nodes[node].parents[index] == NOBODY) return 0;
    *parent = (uint64_t)nodes[node].parents[index];
    *weight = 1 + index;
    return 1;
}

/* Writes the route by preferred parents, and returns its length. */
static uint32_t preferred_route(int destination, uint64_t route[MOST_HOPS]) {
    uint32_t length = 0;
    for (int node = destination; node != ROOT; node = nodes[node].parents[0]) length++;
    uint32_t at = length;
    for (int node = destination; node != ROOT; node = nodes[node].parents[0])
        route[--at] = (uint64_t)node;
    return length;
}

#endif
