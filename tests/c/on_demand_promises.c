/* What the header promises about tp_find_pair. The ids are the addresses of the table's entries. */
#include "test.h"

typedef struct entry {
    const struct entry *parents[3];
} entry;

/* Both ways to the meter leave by the gate. Its list has a vacant entry. */
static const entry root = {{NULL}}, gate = {{&root}}, left = {{&gate}}, right = {{&gate}},
                   meter = {{&left, NULL, &right}};

static uint64_t id(const entry *it) { return (uintptr_t)it; }

static uint32_t list_parents(void *calls, uint64_t node, uint32_t index, uint64_t *tail,
                             uint32_t *weight) {
    const entry *it = (const entry *)(uintptr_t)node;
    (void)weight;
    ++*(unsigned *)calls;
    if (index < 3 && it->parents[index]) *tail = id(it->parents[index]);
    return index < 3;
}

static unsigned calls;

/* The scratch is never cleared, so that Valgrind sees any reading before writing. */
static tp_status find_in(size_t size, const tp_pair_request *request, tp_pair *pair) {
    void *scratch = guarded(size);
    tp_status status = tp_find_pair(request, scratch, size, pair);
    check_and_free(scratch, size);
    return status;
}

static tp_status find(const tp_pair_request *request, tp_pair *pair) {
    return find_in(TP_PAIR_SCRATCH_SIZE(5, 5), request, pair);
}

static void what_is_shared_is_named_as_far_as_there_is_room(void) {
    tp_pair_request request = TP_PAIR_REQUEST(id(&root), id(&meter), list_parents, &calls);
    tp_pair pair = TP_PAIR(NULL, NULL, 0);
    tp_shared shared[2] = {{0, 0}, {0, 0}};
    pair.shared = shared;
    pair.shared_capacity = 1;
    OK(find(&request, &pair));
    TRUE(pair.status == TP_OPTIMAL && pair.route_count == 2 && !pair.is_protected);
    TRUE(pair.cost == 3 && pair.lower_bound == 3 && pair.routes[1].length == 3);
    TRUE(pair.shared_count == 2 && shared[1].head == 0);
    pair.shared_capacity = 2;
    OK(find(&request, &pair));
    TRUE(shared[0].tail == id(&root) && shared[0].head == id(&gate));
    TRUE(shared[1].tail == id(&gate) && shared[1].head == id(&gate));
}

static void the_failed_route_may_lie_where_the_answer_goes(void) {
    uint64_t hops[3] = {id(&gate), id(&left), id(&meter)};
    tp_pair_request request = TP_PAIR_REQUEST(id(&root), id(&meter), list_parents, &calls);
    tp_pair pair = TP_PAIR(hops, NULL, 3);
    request.failed = hops;
    request.failed_length = 3;
    for (int turn = 0; turn < 4; turn++) {
        OK(find(&request, &pair));
        TRUE(pair.route_count == 1 && pair.has_left_out && pair.routes[1].length == 0);
        TRUE(hops[1] == id(turn % 2 ? &left : &right));
    }
    request.destination = id(&left);
    request.failed_length = 2;
    OK(find(&request, &pair));
    TRUE(pair.status == TP_NO_PAIR && pair.route_count == 0 && pair.has_left_out);
}

static void the_scratch_macro_is_exact_and_a_refusal_writes_nothing(void) {
    uint64_t hops[3] = {0};
    tp_pair_request request = TP_PAIR_REQUEST(id(&root), id(&meter), list_parents, &calls);
    tp_pair pair = TP_PAIR(hops, NULL, 3);
    for (size_t size = 0; size < TP_PAIR_SCRATCH_SIZE(5, 5); size += 8)
        EXPECT(find_in(size, &request, &pair), TP_ERR_MEMORY_TOO_SMALL);
    pair.capacity = 2;
    EXPECT(find(&request, &pair), TP_ERR_OUTPUT_TOO_SMALL);
    TRUE(pair.status == TP_UNKNOWN && pair.routes[0].length == 0 && hops[0] == 0);
    pair.capacity = 3;
    OK(find(&request, &pair));
    TRUE(pair.node_count == 5 && pair.edge_count == 5);
}

/* Each node's parents are the `*count` before it. */
static uint32_t list_earlier(void *count, uint64_t node, uint32_t index, uint64_t *tail,
                             uint32_t *weight) {
    *tail = node - 1 - index;
    *weight = 1 + (uint32_t)((node * node * 31 + index * 17) % 97);
    return index < *(uint32_t *)count && index < node;
}

static void the_scratch_macro_is_exact_for_large_tables_too(void) {
    for (uint32_t parents = 1; parents <= 3; parents++) {
        tp_pair_request request = TP_PAIR_REQUEST(0, 200, list_earlier, &parents);
        tp_pair pair = TP_PAIR(NULL, NULL, 0);
        size_t size = TP_PAIR_SCRATCH_SIZE(201, 200 * parents - parents * (parents - 1) / 2);
        request.epsilon_ppm = 0;
        EXPECT(find_in(size - 8, &request, &pair), TP_ERR_MEMORY_TOO_SMALL);
        OK(find_in(size, &request, &pair));
        EXPECT(pair.is_protected, parents > 1);
        OK(find_in(size + 65536, &request, &pair));
        EXPECT(pair.status, TP_OPTIMAL);
    }
}

static void a_wrong_request_is_refused_before_the_table_is_read(void) {
    const tp_pair_request good = TP_PAIR_REQUEST(id(&root), id(&meter), list_parents, &calls);
    tp_pair_request request = good;
    tp_pair pair = TP_PAIR(NULL, NULL, 0);
    calls = 0;
    request.edges_into = NULL;
    EXPECT(find(&request, &pair), TP_ERR_NULL);
    request = good;
    request.failed_length = 1;
    EXPECT(find(&request, &pair), TP_ERR_NULL);
    request = good;
    request.source = request.destination;
    EXPECT(find(&request, &pair), TP_ERR_SAME_ENDS);
    EXPECT(tp_find_pair(&good, NULL, 4096, &pair), TP_ERR_NULL);
    pair.size += 8;
    EXPECT(find(&good, &pair), TP_ERR_STRUCT_SIZE);
    EXPECT(calls, 0);
}

int main(void) {
    what_is_shared_is_named_as_far_as_there_is_room();
    the_failed_route_may_lie_where_the_answer_goes();
    the_scratch_macro_is_exact_and_a_refusal_writes_nothing();
    the_scratch_macro_is_exact_for_large_tables_too();
    a_wrong_request_is_refused_before_the_table_is_read();
    return 0;
}
