// Times one min-sum query with LEMON's Suurballe.
// Input: vertices, arcs, source and sink, then tail, head and weight of each arc, sorted by tail.
// Output: the pair's total, and the nanoseconds a solve.
#include <lemon/static_graph.h>
#include <lemon/suurballe.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <vector>

int main() {
    int vertices, arcs, source, sink;
    std::cin >> vertices >> arcs >> source >> sink;
    std::vector<std::pair<int, int>> ends(arcs);
    std::vector<int> lengths(arcs);
    for (int at = 0; at < arcs; at++) std::cin >> ends[at].first >> ends[at].second >> lengths[at];

    lemon::StaticDigraph digraph;
    digraph.build(vertices, ends.begin(), ends.end());
    lemon::StaticDigraph::ArcMap<int> length(digraph);
    for (int at = 0; at < arcs; at++) length[digraph.arc(at)] = lengths[at];
    lemon::Suurballe<lemon::StaticDigraph> suurballe(digraph, length);

    const auto batch = [&](int calls) {
        using Clock = std::chrono::steady_clock;
        const auto began = Clock::now();
        for (int call = 0; call < calls; call++)
            suurballe.run(digraph.node(source), digraph.node(sink));
        return std::chrono::duration<double, std::nano>(Clock::now() - began).count() / calls;
    };
    batch(1);  // The first run allocates.
    const int calls = static_cast<int>(1e6 / std::max(batch(1), 100.0)) + 1;
    const double best = std::min({batch(calls), batch(calls), batch(calls)});
    std::cout << suurballe.totalLength() << ' ' << best << '\n';
}
