// twinpath: two disjoint routes, with the slower one as fast as possible.
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from src/ffi by cbindgen; edit the source.
//
// Checked in every call: null and misaligned pointers, handles that were never initialised or have
// been moved, struct sizes, ids, options and the order of calls. Each function can therefore return
// TP_ERR_NULL, TP_ERR_MISALIGNED, TP_ERR_HANDLE or TP_ERR_STRUCT_SIZE; it lists its other failures.
// A call that fails writes no output, and leaves the network and the route table as they were.
//
// Trusted: a pointer leads to as much memory as its type or count says, outputs overlap nothing
// else, and a buffer is left alone while its handle is in use. An array of length 0 may be null.
// One task at a time uses a router. Any task or interrupt handler may use a table.
//
// No function allocates, recurses or keeps static state. In the costs below, a "pass" looks at each
// node, edge, hyperarc tail and risk membership a few times, with a heap for the nodes.

#ifndef TWINPATH_H
#define TWINPATH_H

#include <stddef.h>
#include <stdint.h>

// The bytes that tp_init needs, as a constant expression and a multiple of 8. `tails` is summed
// over all hyperarcs, and `risks` counts each edge's risk groups. Further bytes hold labels.
#define TP_MEMORY_SIZE(nodes, edges, tails, risks)                                                 \
    ((TP_ROUTER_BYTES + 16u + (45u + 2u * ((tails) != 0)) * (size_t)(nodes) +                      \
      (23u + 2u * ((risks) != 0)) * (size_t)(edges) + 8u * (size_t)(tails) +                       \
      14u * (size_t)(risks) + 7u) / 8u * 8u)

// The bytes that tp_table_init needs, as a constant expression and a multiple of 8.
#define TP_TABLE_SIZE(destinations, words)                                                         \
    ((TP_TABLE_BYTES + 4u * (size_t)(destinations) * (size_t)(words) + 7u) / 8u * 8u)

// Initialisers. A struct that starts with its size may grow in a later version, so always start
// from one of these, as in: tp_query query = TP_QUERY(source, sink);
#define TP_CAPACITY(nodes, edges, tails, risks) {sizeof(tp_capacity), nodes, edges, tails, risks}
#define TP_QUERY(source, sink)                                                                     \
    {sizeof(tp_query), source, sink, 2, TP_RULE_NODE, TP_MIN_MAX, TP_METHOD_AUTO, 0,               \
     TP_DEFAULT_EPSILON_PPM, TP_NO_COST_LIMIT, TP_DEFAULT_MAX_STEPS, NULL, 0}
#define TP_ANSWER {sizeof(tp_answer), TP_UNKNOWN, 0, 0, 0, 0, 0, 0, 0, 0}
#define TP_ROUTE(edges, nodes, capacity) {sizeof(tp_route), 0, 0, capacity, edges, nodes}

// The revision of this interface. A library serves its own and all earlier ones.
#define TP_VERSION 1

// Success.
#define TP_OK 0

// The slice is used up, and the search is not done.
#define TP_PAUSED 1

// No routes are better: the cost equals the lower bound.
#define TP_OPTIMAL 10

// The cost is at most 1 + epsilon times the lower bound.
#define TP_WITHIN_EPSILON 11

// The routes are valid, and the best found before the budget ran out.
#define TP_UNPROVEN 12

// Proven: the sink can be reached, but not by routes that meet the query.
#define TP_NO_PAIR 13

// Proven: no route reaches the sink.
#define TP_UNREACHABLE 14

// The budget ran out before either routes or a proof were found.
#define TP_UNKNOWN 15

// A pointer is null.
#define TP_ERR_NULL -1

// A pointer is not aligned for its type, or a buffer not to 8 bytes.
#define TP_ERR_MISALIGNED -2

// The handle did not come from an init function, or its buffer was moved.
#define TP_ERR_HANDLE -3

// A struct's `size` is not one that this library knows.
#define TP_ERR_STRUCT_SIZE -4

// The header is newer than the library.
#define TP_ERR_VERSION -5

// A kind, rule, objective, method, flag, size or truth value is out of range.
#define TP_ERR_OPTION -6

// A search is paused: finish it or abandon it first.
#define TP_ERR_BUSY -7

// No search has been started since the network last changed.
#define TP_ERR_NO_SEARCH -8

// The answer has no such route or list.
#define TP_ERR_NO_RESULT -9

// The route has more edges than the caller's arrays have room for.
#define TP_ERR_OUTPUT_TOO_SMALL -10

// The network already has nodes.
#define TP_ERR_NOT_EMPTY -11

// The node was never added, or has been removed.
#define TP_ERR_UNKNOWN_NODE -12

// The edge was never added, or has been removed.
#define TP_ERR_UNKNOWN_EDGE -13

// The source is the sink.
#define TP_ERR_SAME_ENDS -14

// A hyperarc has no tails.
#define TP_ERR_NO_TAILS -15

// A hyperarc has more than 64 tails.
#define TP_ERR_TOO_MANY_TAILS -16

// No room for another node.
#define TP_ERR_NODES_FULL -17

// No room for another edge.
#define TP_ERR_EDGES_FULL -18

// No room for the hyperarc's tails.
#define TP_ERR_TAILS_FULL -19

// No room for the edge's risk groups.
#define TP_ERR_RISKS_FULL -20

// Above 65,534 nodes, 32,767 edges, 65,535 tails or 65,535 risk memberships.
#define TP_ERR_CAPACITY -21

// The buffer is too small.
#define TP_ERR_MEMORY_TOO_SMALL -22

// The number of routes is not 1 or 2.
#define TP_ERR_ROUTE_COUNT -23

// The answer has a route that costs more than 2^32 - 2.
#define TP_ERR_OVERFLOW -24

// Labels need an acyclic network; tp_get_elements names a node on the cycle.
#define TP_ERR_LABELS_CYCLE -25

// Labels do not handle risk groups.
#define TP_ERR_LABELS_RULE -26

// Labels do not handle shortest-first.
#define TP_ERR_LABELS_OBJECTIVE -27

// The library was built without labels.
#define TP_ERR_LABELS_NOT_BUILT -28

// The table has no such destination.
#define TP_ERR_UNKNOWN_DESTINATION -29

// The routes do not fit an entry of the table.
#define TP_ERR_ROUTES_TOO_LONG -30

// The table already holds 16 failures.
#define TP_ERR_FAILURES_FULL -31

// The part of a router's buffer that does not depend on the capacity.
#define TP_ROUTER_BYTES 1008

// A two-way edge. Both directions fail together.
#define TP_LINK 1

// A one-way edge.
#define TP_ARC 2

// A one-way edge that reaches its head once all of its tails are reached.
#define TP_HYPERARC 3

// Rule: the routes share no edge and no inner node.
#define TP_RULE_NODE 0

// Rule: the routes share no edge.
#define TP_RULE_LINK 1

// Rule: the routes share no edge, no inner node and no risk group.
#define TP_RULE_NODE_RISK 2

// Rule: the routes share no edge and no risk group.
#define TP_RULE_LINK_RISK 3

// Objective: the cost of the dearer route.
#define TP_MIN_MAX 0

// Objective: the total of both routes.
#define TP_MIN_SUM 1

// Objective: the cost of the second route, given that the first is one of the shortest.
#define TP_SHORTEST_FIRST 2

// Method: conflict search, joined by labels where they apply and the query proves hard.
#define TP_METHOD_AUTO 0

// Method: the label sweep, for acyclic networks. It needs bytes beyond TP_MEMORY_SIZE.
#define TP_METHOD_LABELS 1

// Method: conflict search alone.
#define TP_METHOD_CONFLICT 2

// Flag: where no disjoint pair exists, return the pair that shares the fewest elements.
#define TP_ALLOW_SHARING 1

// Flag: also find the single points of failure, for tp_get_elements.
#define TP_DIAGNOSE 2

// 1%.
#define TP_DEFAULT_EPSILON_PPM 10000

// Some ten seconds on a desktop. Firmware should set less; `twinpath audit` says how much it needs.
#define TP_DEFAULT_MAX_STEPS 500000000

// As `max_cost`: routes may cost anything.
#define TP_NO_COST_LIMIT UINT32_MAX

// Kind of element: a node.
#define TP_NODE 1

// Kind of element: an edge.
#define TP_EDGE 2

// Kind of element: a risk group.
#define TP_RISK 3

// List: what the routes share.
#define TP_SHARED 0

// List: the elements, of those that the rule covers, that every route needs. It takes TP_DIAGNOSE.
#define TP_SINGLE_POINTS_OF_FAILURE 1

// List: after TP_ERR_LABELS_CYCLE, a node on the cycle.
#define TP_ON_CYCLE 2

// Fault: the route needs an element that is gone, down or excluded, or passes a no-transit node.
#define TP_FAULT_BROKEN 1

// Fault: the route's edges are all usable, but do not lead from the source to the sink.
#define TP_FAULT_DISCONNECTED 2

// Fault: the route lists an edge that it does not need, or lists it twice.
#define TP_FAULT_SPARE 3

// Fault: the route costs more than `max_cost`, or than any route may.
#define TP_FAULT_TOO_DEAR 4

// Fault: both routes work, and both occupy the element.
#define TP_FAULT_SHARED 5

// The part of a table's buffer that does not depend on its size.
#define TP_TABLE_BYTES 208

// The most words an entry can have: one is copied to the stack while the lock is held.
#define TP_TABLE_MAX_WORDS 96

// A network and one search on it. It lives in the caller's buffer, and needs no clean-up.
typedef struct tp_router tp_router;

// Each destination's routes, and the failures that decide between them.
typedef struct tp_table tp_table;

// A result. Errors are negative. TP_OPTIMAL to TP_UNKNOWN appear only in an answer.
typedef int32_t tp_status;

// The most that a network holds at once. Start from TP_CAPACITY.
typedef struct tp_capacity {
    uint32_t size;
    uint32_t nodes;
    uint32_t edges;
    // Summed over all hyperarcs.
    uint32_t tails;
    // Memberships of risk groups, summed over all edges.
    uint32_t risks;
} tp_capacity;

// An edge to add. It is an element of constant tables, so its layout never changes.
typedef struct tp_edge {
    // TP_LINK, TP_ARC or TP_HYPERARC.
    uint32_t kind;
    // Of a link or an arc.
    uint32_t tail;
    uint32_t head;
    uint32_t weight;
    // Of a link: its weight from head to tail.
    uint32_t back_weight;
    // Of a hyperarc.
    const uint32_t *tails;
    uint32_t tail_count;
    // The shared-risk groups that the edge is in. Any number names a group.
    const uint32_t *risks;
    uint32_t risk_count;
} tp_edge;

// A whole network as constant data, such as `twinpath export --to c` writes.
typedef struct tp_topology {
    // sizeof(tp_topology)
    uint32_t size;
    uint32_t node_count;
    const struct tp_edge *edges;
    uint32_t edge_count;
    // The nodes that routes may not pass through.
    const uint32_t *no_transit;
    uint32_t no_transit_count;
} tp_topology;

// Something that a route occupies, and that can therefore be shared, be excluded or fail.
typedef struct tp_element {
    // TP_NODE, TP_EDGE or TP_RISK.
    uint32_t kind;
    uint32_t id;
} tp_element;

// A request for routes. Start from TP_QUERY, and set the fields that should differ.
typedef struct tp_query {
    uint32_t size;
    uint32_t source;
    uint32_t sink;
    // 2 for a pair, or 1 for a shortest route alone.
    uint32_t routes;
    uint32_t rule;
    uint32_t objective;
    uint32_t method;
    uint32_t flags;
    // How far above the optimum the answer may be, in parts per million; 0 is exact.
    uint32_t epsilon_ppm;
    // The most that any one route may cost.
    uint32_t max_cost;
    // The work budget. The search stops at the end of the pass in which it runs out.
    uint64_t max_steps;
    // What no route may use. It is read when the search starts, and not needed afterwards.
    const struct tp_element *exclude;
    uint32_t exclude_count;
} tp_query;

// How good the routes are. Start from TP_ANSWER.
typedef struct tp_answer {
    uint32_t size;
    // From TP_OPTIMAL to TP_UNKNOWN.
    tp_status status;
    // How many routes tp_get_route has: as many as were asked for, or none.
    uint32_t route_count;
    // How many elements the routes share.
    uint32_t shared;
    // The objective's value, if there are routes.
    uint64_t cost;
    // The optimum is not below it.
    uint64_t lower_bound;
    // The work done. It is the same on every target.
    uint64_t steps;
    // A buffer size that gives the same answer.
    uint64_t memory;
    // How many pairs conflict search examined.
    uint64_t branches;
    // How many labels the label sweep made.
    uint64_t labels;
} tp_answer;

// A route in the caller's arrays. Start from TP_ROUTE.
typedef struct tp_route {
    uint32_t size;
    // The length of its longest branch, which for a path is the total of its weights.
    uint32_t cost;
    // The number of its edges, which is less than the number of nodes in the network.
    uint32_t length;
    // The room in each array. One that is null is not filled.
    uint32_t capacity;
    // The edges, in an order in which they can be followed.
    uint32_t *edges;
    // The node that each edge reaches: the next hop first, and the sink last.
    uint32_t *nodes;
} tp_route;

// One thing that is wrong with a set of routes.
typedef struct tp_fault {
    uint32_t kind;
    // The route's index; for a shared element, that of the later route.
    uint32_t route;
    // Of kind 0 if the fault has none.
    struct tp_element element;
} tp_fault;

// Shuts out every other user of the table, as by masking interrupts, and acts as a memory barrier.
// What it returns is passed to the unlock hook. Calls do not nest.
typedef uint32_t (*tp_lock_hook)(void);

// Undoes the lock hook, and acts as a memory barrier.
typedef void (*tp_unlock_hook)(uint32_t state);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Call it with TP_VERSION. Constant time. Fails with TP_ERR_VERSION.
tp_status tp_check_version(uint32_t version);

// A constant name such as "no-pair", or "invalid" for any other number. Constant time.
// It cannot fail.
const char *tp_status_name(tp_status status);

// TP_MEMORY_SIZE as a function, or 0 if the capacity is above the limits. Constant time.
size_t tp_memory_size(uint32_t nodes, uint32_t edges, uint32_t tails, uint32_t risks);

// Makes an empty router in `buffer`, which is aligned to 8 bytes and may hold anything.
// Linear in `size`. Fails with TP_ERR_CAPACITY or TP_ERR_MEMORY_TOO_SMALL.
tp_status tp_init(void *buffer,
                  size_t size,
                  const struct tp_capacity *capacity,
                  struct tp_router **router);

// Fills an empty network; ids are positions in `topology`, which is not needed afterwards.
// Costs as the calls below would. Fails as they do, or with TP_ERR_NOT_EMPTY.
//
// This function and all down to tp_remove_edge change the network. While a search is paused they
// fail with TP_ERR_BUSY; otherwise they discard the last answer, even if they then fail.
tp_status tp_load(struct tp_router *router, const struct tp_topology *topology);

// Adds a node. Ids count from 0; those of removed nodes come back only when there are no others.
// `id` may be null. Constant time until then, and linear after. Fails with TP_ERR_NODES_FULL.
tp_status tp_add_node(struct tp_router *router, uint32_t *id);

// Adds an edge of any kind. Ids and their cost are as for nodes; each risk group also costs a
// scan of the memberships. Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE, TP_ERR_NO_TAILS,
// TP_ERR_TOO_MANY_TAILS, TP_ERR_EDGES_FULL, TP_ERR_TAILS_FULL or TP_ERR_RISKS_FULL.
tp_status tp_add_edge(struct tp_router *router, const struct tp_edge *edge, uint32_t *id);

// Adds a link that has one weight and no risk groups. Costs and fails as tp_add_edge.
tp_status tp_add_link(struct tp_router *router,
                      uint32_t a,
                      uint32_t b,
                      uint32_t weight,
                      uint32_t *id);

// Sets an edge's weight; a one-way edge ignores `back_weight`. Constant time.
// Fails with TP_ERR_UNKNOWN_EDGE.
tp_status tp_set_weight(struct tp_router *router,
                        uint32_t edge,
                        uint32_t weight,
                        uint32_t back_weight);

// Takes an edge down (0) or brings it back (1). Constant time.
// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_EDGE.
tp_status tp_set_edge_up(struct tp_router *router, uint32_t edge, uint32_t up);

// Takes a node down (0) or brings it back (1). Constant time.
// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
tp_status tp_set_node_up(struct tp_router *router, uint32_t node, uint32_t up);

// Forbids (0) or allows (1) routes through a node; it can always be a source or a sink.
// Constant time. Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
tp_status tp_set_transit(struct tp_router *router, uint32_t node, uint32_t transit);

// Removes a node with every edge that touches it, and frees their room. Costs as tp_remove_edge
// for each. Fails with TP_ERR_UNKNOWN_NODE.
tp_status tp_remove_node(struct tp_router *router, uint32_t node);

// Removes an edge and frees its room. Linear in the edges at its ends, with at most one scan of
// the memberships for each of its risk groups. Fails with TP_ERR_UNKNOWN_EDGE.
tp_status tp_remove_edge(struct tp_router *router, uint32_t edge);

// Answers a query: tp_start, then tp_resume without a limit. It takes a handful of passes on real
// networks, and never more than `max_steps` and one pass. Fails as those two do.
tp_status tp_solve(struct tp_router *router,
                   const struct tp_query *query,
                   struct tp_answer *answer);

// Starts a search, paused, in place of any other. Linear in the network, with a scan of the
// memberships for each excluded risk group. Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE,
// TP_ERR_UNKNOWN_EDGE, TP_ERR_SAME_ENDS, TP_ERR_ROUTE_COUNT, TP_ERR_LABELS_RULE,
// TP_ERR_LABELS_OBJECTIVE or TP_ERR_LABELS_NOT_BUILT.
tp_status tp_start(struct tp_router *router, const struct tp_query *query);

// Works for `steps` steps and at most one pass more, and writes the answer so far. Returns TP_OK
// once that is final, and TP_PAUSED before. Slicing changes neither the answer nor its steps.
// Fails with TP_ERR_NO_SEARCH or TP_ERR_OVERFLOW; with TP_METHOD_LABELS, also with
// TP_ERR_LABELS_CYCLE or TP_ERR_MEMORY_TOO_SMALL.
tp_status tp_resume(struct tp_router *router, uint64_t steps, struct tp_answer *answer);

// Starts the last query again for another sink, paused. Without hyperarcs it keeps what depends
// only on the source, so the same routes take fewer steps. Linear in the network.
// Fails with TP_ERR_NO_SEARCH, TP_ERR_UNKNOWN_NODE or TP_ERR_SAME_ENDS.
tp_status tp_retarget(struct tp_router *router, uint32_t sink);

// Drops the search and its answer, if there is one. Constant time. It has no failures of its own.
tp_status tp_abandon(struct tp_router *router);

// Copies a route of the answer so far; index 0 is the cheapest. Linear in its length.
// Fails with TP_ERR_NO_SEARCH, TP_ERR_NO_RESULT or TP_ERR_OUTPUT_TOO_SMALL.
tp_status tp_get_route(const struct tp_router *router, uint32_t index, struct tp_route *route);

// Sets `count` to the length of a list, and copies as much of it as `capacity` allows. Linear in
// the network. Fails with TP_ERR_OPTION, TP_ERR_NO_SEARCH, TP_ERR_NO_RESULT if the search did not
// make that list, or as tp_resume did.
tp_status tp_get_elements(const struct tp_router *router,
                          uint32_t list,
                          struct tp_element *elements,
                          uint32_t capacity,
                          uint32_t *count);

// Checks `query->routes` routes against the network as it is now, and against the query's ends,
// rule, exclusions and cost limit. It reads each route's `edges`, in any order, and `length`, and
// sets its `cost` (UINT32_MAX if it has none). It sets `count` to the number of faults, 0 for
// sound routes, and copies as many as `capacity` allows. It discards the last answer. Two passes
// a route. Fails with TP_ERR_BUSY, or as tp_start.
tp_status tp_verify(struct tp_router *router,
                    const struct tp_query *query,
                    struct tp_route *const *routes,
                    struct tp_fault *faults,
                    uint32_t capacity,
                    uint32_t *count);

// TP_TABLE_SIZE as a function, or 0 if `words` or `destinations` is too large. Constant time.
size_t tp_table_size(uint32_t destinations, uint32_t words);

// Makes an empty table in `buffer`, which is aligned to 8 bytes. The caller numbers up to 2^20
// destinations from 0, usually as their nodes are. Of an entry's `words`, each route takes 2, plus
// one for each edge and one for each risk group that it is in. Linear in `size`.
// Fails with TP_ERR_OPTION or TP_ERR_MEMORY_TOO_SMALL.
tp_status tp_table_init(void *buffer,
                        size_t size,
                        uint32_t destinations,
                        uint32_t words,
                        tp_lock_hook lock,
                        tp_unlock_hook unlock,
                        struct tp_table **table);

// Replaces a destination's routes by those of the router's answer so far, which may be none.
// At most quadratic in `words`; the lock is held to copy one entry.
// Fails with TP_ERR_NO_SEARCH, TP_ERR_UNKNOWN_DESTINATION or TP_ERR_ROUTES_TOO_LONG.
tp_status tp_table_publish(struct tp_table *table,
                           uint32_t destination,
                           const struct tp_router *router);

// Removes a destination's routes. Linear in `words`. Fails with TP_ERR_UNKNOWN_DESTINATION.
tp_status tp_table_withdraw(struct tp_table *table, uint32_t destination);

// Copies the cheapest published route that no failure touches. It does not search: the cost is
// `words` for each failure, and the lock is held to copy one entry and the list of failures.
// Fails with TP_ERR_UNKNOWN_DESTINATION, TP_ERR_OUTPUT_TOO_SMALL, or TP_ERR_NO_RESULT if no route
// survives.
tp_status tp_table_route(const struct tp_table *table,
                         uint32_t destination,
                         struct tp_route *route);

// Records the failure of an element of `kind` TP_NODE, TP_EDGE or TP_RISK. Until it is restored it
// holds for every destination, and also for routes that are published later. Constant time.
// Fails with TP_ERR_OPTION or TP_ERR_FAILURES_FULL.
tp_status tp_table_fail(struct tp_table *table, uint32_t kind, uint32_t id);

// Forgets a failure: the element works again, or no published route uses it any more.
// Constant time. Fails with TP_ERR_OPTION.
tp_status tp_table_restore(struct tp_table *table, uint32_t kind, uint32_t id);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TWINPATH_H */
