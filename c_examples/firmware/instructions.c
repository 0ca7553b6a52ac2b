/* Prints the instructions of an exact min-max query, for every ordered pair of nodes, and then the buffer
 * and the deepest stack. The build provides the network: the sample mesh, or another under the same prefix. */
#include "measured.h"
#include "tour.h"

int main(void) {
    static uint64_t buffer[MESH_MEMORY_SIZE / 8];
    tp_capacity capacity = MESH_CAPACITY;
    tp_query query = TP_QUERY(0, 0);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    (void)memory;
    CALL(tp_init(buffer, sizeof buffer, &capacity, &router));
    CALL(tp_load(router, &mesh_topology));

    query.epsilon_ppm = 0;
    for (query.source = 0; query.source < MESH_NODES; query.source++) {
        for (query.sink = 0; query.sink < MESH_NODES; query.sink++) {
            uint32_t count;
            if (query.source == query.sink) continue;
            COUNTED(count, tp_solve(router, &query, &answer));
            REQUIRE(answer.status != TP_UNPROVEN && answer.status != TP_UNKNOWN);
            print_line("instructions ", count);
        }
    }
    print_line("memory ", sizeof buffer);
    print_line("stack ", deepest);
    return 0;
}
