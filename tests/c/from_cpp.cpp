// The header and its initialisers work from C++.
#include "../../c_examples/networks/fusion.h"

int main() {
    alignas(8) static unsigned char memory[FUSION_MEMORY_SIZE];
    tp_capacity capacity = FUSION_CAPACITY;
    tp_query query = TP_QUERY(FUSION_NODE_TRIGGER, FUSION_NODE_BRAKE);
    tp_answer answer = TP_ANSWER;
    tp_route route = TP_ROUTE(nullptr, nullptr, 0);
    tp_router *router = nullptr;
    const bool works = tp_init(memory, sizeof memory, &capacity, &router) == TP_OK &&
                       tp_load(router, &fusion_topology) == TP_OK &&
                       tp_solve(router, &query, &answer) == TP_OK &&
                       tp_get_route(router, 1, &route) == TP_OK;
    return works && route.cost == 10 ? 0 : 1;
}
