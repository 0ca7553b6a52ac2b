/* Asks for a backup on demand to each node of the generated mesh, after its preferred route has
 * failed. Prints each call's instructions, the scratch that serves them all, and the deepest stack. */
#include "../networks/field.h"
#include "tour.h"

int main(void) {
    static uint64_t failed[MOST_HOPS], hops[2][MOST_HOPS];
    static tp_pair pair = TP_PAIR(hops[0], hops[1], MOST_HOPS);
    size_t most = 0;
    REQUIRE(grow_mesh());
    for (int node = 1; node <= NODES; node++) {
        tp_pair_request request = TP_PAIR_REQUEST(ROOT, node, list_parents, NULL);
        request.failed = failed;
        request.failed_length = preferred_route(node, failed);
        CALL(tp_find_pair(&request, memory, sizeof memory, &pair));
        size_t size = TP_PAIR_SCRATCH_SIZE(pair.node_count, pair.edge_count);
        most = size > most ? size : most;

        uint32_t count;
        COUNTED(count, tp_find_pair(&request, memory, size, &pair));
        REQUIRE(pair.status <= TP_WITHIN_EPSILON || pair.status == TP_NO_PAIR);
        print_line("instructions ", count);
    }
    print_line("memory ", most);
    print_line("stack ", deepest);
    return 0;
}
