/* The label sweep of Yu and Zhang on a device: a few values of epsilon, in one small buffer that the
 * exact sweep outgrows. docs/algorithms.md walks through what it prints. */
#include "board.h"
#include "twinpath.h"

/* Each stage has a fast node and a slow one, and either route may take either. */
enum { STAGES = 24, NODES = 2 * STAGES + 2, EDGES = 4 * STAGES, SOURCE = 0, SINK = NODES - 1 };
enum { BUFFER_BYTES = 16 * 1024, MAX_STEPS = 400000 };

static uint32_t draw(uint32_t below) {
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return (state >> 8) % below;
}

static void add_arc(tp_router *router, uint32_t tail, uint32_t head, uint32_t weight) {
    tp_edge arc = TP_ARC_EDGE(tail, head, weight);
    REQUIRE(tp_add_edge(router, &arc, NULL) == TP_OK);
}

/* The routes must share the slow nodes out evenly, and there are 2^24 ways to do it. */
static void build(tp_router *router) {
    for (int node = 0; node < NODES; node++) REQUIRE(tp_add_node(router, NULL) == TP_OK);
    for (uint32_t fast = 1; fast < SINK; fast += 2) {
        uint32_t delay = 2000 + draw(18000);
        for (uint32_t tail = fast == 1 ? SOURCE : fast - 2; tail < fast; tail++) {
            add_arc(router, tail, fast, draw(1000));
            add_arc(router, tail, fast + 1, delay + draw(1000));
        }
    }
    add_arc(router, SINK - 2, SINK, 0);
    add_arc(router, SINK - 1, SINK, 0);
}

int main(void) {
    static uint64_t memory[BUFFER_BYTES / 8];
    const uint32_t epsilons_ppm[] = {100000, 30000, 10000, 3000, 0};
    tp_capacity capacity = TP_CAPACITY(NODES, EDGES, 0, 0);
    tp_query query = TP_QUERY(SOURCE, SINK);
    tp_router *router;
    REQUIRE(tp_init(memory, sizeof memory, &capacity, &router) == TP_OK);
    build(router);

    query.method = TP_METHOD_LABELS;
    query.max_steps = MAX_STEPS;
    for (size_t at = 0; at < sizeof epsilons_ppm / sizeof *epsilons_ppm; at++) {
        tp_answer answer = TP_ANSWER;
        query.epsilon_ppm = epsilons_ppm[at];
        REQUIRE(tp_solve(router, &query, &answer) == TP_OK);
        print_number("epsilon ", query.epsilon_ppm);
        print_number(" ppm: labels ", (uint32_t)answer.labels);
        print_number(", bytes ", (uint32_t)answer.memory);
        print_number(", cost ", (uint32_t)answer.cost);
        print_number(", bound ", (uint32_t)answer.lower_bound);
        board_print(", ");
        board_print(tp_status_name(answer.status));
        board_print("\n");
    }
    return 0;
}
