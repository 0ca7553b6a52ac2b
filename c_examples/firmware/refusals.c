/* Linked with the least archive: each part that is left out is refused, and a pair is still found.
 */
#include "../networks/mesh.h"
#include "board.h"

static uint64_t memory[TP_MEMORY_SIZE(MESH_NODES, MESH_EDGES, 4, 4) / 8];
static tp_router *router;

#define REFUSED(change)                                                                            \
    do {                                                                                           \
        tp_query query = TP_QUERY(MESH_NODE_BORDER, MESH_NODE_M57);                                \
        change;                                                                                    \
        REQUIRE(tp_solve(router, &query, &answer) == TP_ERR_NOT_BUILT);                            \
    } while (0)

int main(void) {
    tp_capacity plain = MESH_CAPACITY, tails = TP_CAPACITY(2, 1, 4, 0),
                risks = TP_CAPACITY(2, 1, 0, 4);
    tp_query exact = TP_QUERY(MESH_NODE_BORDER, MESH_NODE_M57);
    tp_answer answer = TP_ANSWER;
    REQUIRE(tp_init(memory, sizeof memory, &tails, &router) == TP_ERR_NOT_BUILT);
    REQUIRE(tp_init(memory, sizeof memory, &risks, &router) == TP_ERR_NOT_BUILT);
    REQUIRE(tp_init(memory, sizeof memory, &plain, &router) == TP_OK);
    REQUIRE(tp_load(router, &mesh_topology) == TP_OK);
    REFUSED(query.flags = TP_ALLOW_SHARING);
    REFUSED(query.flags = TP_DIAGNOSE);
    REFUSED(query.objective = TP_MIN_SUM);
    REFUSED(query.max_hops = 9);
    REFUSED(tp_set_rule(&query, TP_DISJOINT_NODES_AND_RISKS));
    exact.epsilon_ppm = 0;
    REQUIRE(tp_solve(router, &exact, &answer) == TP_OK && answer.cost == 1881);
    board_print("the least build refuses what it lacks, and finds the optimum\n");
    return 0;
}
