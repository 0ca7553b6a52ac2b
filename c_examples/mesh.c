/* Two node-disjoint routes from a border router across a radio mesh of 60 nodes. */
#include "example.h"
#include "networks/mesh.h"

int main(void) {
    static uint64_t memory[MESH_MEMORY_SIZE / 8];
    static const char *const names[] = MESH_NAMES;
    tp_capacity capacity = MESH_CAPACITY;
    tp_query query = TP_QUERY(MESH_NODE_BORDER, MESH_NODE_M57);
    tp_router *router;

    check(tp_check_version(TP_VERSION));
    check(tp_init(memory, sizeof memory, &capacity, &router));
    check(tp_load(router, &mesh_topology));
    printf("A mesh of %d nodes and %d links, in %zu bytes\n", MESH_NODES, MESH_EDGES,
           sizeof memory);

    query.epsilon_ppm = 0;
    solve_and_print(router, &query, names);
    return 0;
}
