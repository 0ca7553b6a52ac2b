/* Prints the instructions of an exact min-max query, for every ordered pair of nodes. The build
 * provides the network: the sample mesh, or another under the same prefix. */
#include "board.h"
#include "measured.h"

int main(void) {
    static uint64_t memory[MESH_MEMORY_SIZE / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_query query = TP_QUERY(0, 0);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    REQUIRE(tp_init(memory, sizeof memory, &capacity, &router) == TP_OK);
    REQUIRE(tp_load(router, &mesh_topology) == TP_OK);

    query.epsilon_ppm = 0;
    for (query.source = 0; query.source < MESH_NODES; query.source++) {
        for (query.sink = 0; query.sink < MESH_NODES; query.sink++) {
            if (query.source == query.sink) continue;
            board_start_counting();
            tp_status status = tp_solve(router, &query, &answer);
            uint32_t instructions = board_instructions();
            REQUIRE(status == TP_OK && answer.status != TP_UNPROVEN && answer.status != TP_UNKNOWN);
            print_number("", instructions);
            board_print("\n");
        }
    }
    return 0;
}
