#ifndef PYROPE_GRAPH_H
#define PYROPE_GRAPH_H

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace pyrope
{

using Node = int64_t;
using Nodes = std::vector<Node>;

constexpr double WIDEST = std::numeric_limits<double>::infinity();
constexpr double NO_WAY = -WIDEST;

inline bool
Contains(const Nodes& nodes, Node node)
{
    return std::ranges::find(nodes, node) != nodes.end();
}

/// A view of a LinkGraph: node n has the links from starts[n] to starts[n + 1], strongest first.
struct Graph
{
    int64_t nodeCount;
    const int64_t* starts;
    const Node* heads;
    const double* strengths;

    double GetStrengthAlong(const Nodes& nodes) const
    {
        double width = WIDEST;
        for (size_t hop = 1; hop < nodes.size(); ++hop)
        {
            const Node tail = nodes[hop - 1];
            const Node* link =
                std::find(heads + starts[tail], heads + starts[tail + 1], nodes[hop]);
            width = std::min(width, strengths[link - heads]);
        }
        return width;
    }
};

using Widths = std::vector<std::vector<double>>;

/**
 * Row h holds W_h, each node's widest way to the target in h hops or fewer, past no masked node:
 * W_h(u) = max(W_{h−1}(u), max over v of min(strength(u, v), W_{h−1}(v))).
 */
inline Widths
TabulateWidths(const Graph& graph, Node target, const Nodes& masked, int64_t rows)
{
    Widths widths(1, std::vector(graph.nodeCount, NO_WAY));
    widths[0][target] = WIDEST;
    while (std::ssize(widths) < rows)
    {
        const std::vector<double>& before = widths.back();
        std::vector<double> after = before;
        for (Node node = 0; node < graph.nodeCount; ++node)
        {
            for (int64_t link = graph.starts[node];
                 link < graph.starts[node + 1] && graph.strengths[link] > after[node];
                 ++link)
            {
                const double offer = std::min(graph.strengths[link], before[graph.heads[link]]);
                after[node] = std::max(after[node], offer);
            }
        }
        for (const Node node : masked)
        {
            after[node] = NO_WAY;
        }
        widths.push_back(std::move(after));
    }
    return widths;
}

/// Finds one wide path to a fixed target, with fewer hops than a fixed limit.
class Search
{
  public:
    virtual ~Search() = default;

    /**
     * A path that starts with the root and does not go on to a banned node. It is empty if there is
     * none, and may be if that path would be narrower than `leastWanted`.
     */
    virtual Nodes Extend(const Nodes& root, const Nodes& bannedNext, double leastWanted) = 0;
};

} // namespace pyrope

#endif
