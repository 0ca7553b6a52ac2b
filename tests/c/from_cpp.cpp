// The header and its initialisers work from C++.
#include "../../c_examples/networks/fusion.h"

#include "twinpath_rpl.h"

// None of them narrows an int or a size_t.
bool initialisers_take_any_integer(int a, size_t b) {
    tp_capacity capacity = TP_SET_CAPACITY(a, b, a, b, a);
    tp_query query = TP_QUERY(a, b);
    tp_route route = TP_ROUTE(nullptr, nullptr, b);
    tp_path path = TP_PATH(nullptr, nullptr, a);
    tp_settings settings = TP_SETTINGS(a, b, nullptr, nullptr);
    tp_element element = TP_EDGE_ELEMENT(a);
    tp_rpl_config config = TP_RPL_CONFIG(a, b);
    tp_rpl_path hops = TP_RPL_PATH(nullptr, a);
    return capacity.edges + query.sink + route.capacity + settings.hops + config.parents == 5 * b &&
           path.capacity + element.id + hops.capacity == 3u * a;
}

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
    return works && initialisers_take_any_integer(1, 2) && route.cost == 10 ? 0 : 1;
}
