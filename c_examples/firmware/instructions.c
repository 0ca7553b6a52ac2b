/* Prints the instructions of an exact min-max query, for every ordered pair of nodes. The build
 * provides the network. */
#include "board.h"
#include "measured.h"

int main(void) {
    static uint64_t memory[MEASURED_MEMORY_SIZE / 8];
    tp_capacity capacity = MEASURED_CAPACITY;
    tp_query query = TP_QUERY(0, 0);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    REQUIRE(tp_init(memory, sizeof memory, &capacity, &router) == TP_OK);
    REQUIRE(tp_load(router, &measured_topology) == TP_OK);

    query.epsilon_ppm = 0;
    for (query.source = 0; query.source < MEASURED_NODES; query.source++) {
        for (query.sink = 0; query.sink < MEASURED_NODES; query.sink++) {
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
