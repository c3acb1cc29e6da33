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

/// Finds one wide path to a fixed target, with fewer hops than a fixed limit.
class Search
{
  public:
    virtual ~Search() = default;

    /// A path that starts with the root and does not go on to a banned node; empty if none does.
    virtual Nodes Extend(const Nodes& root, const Nodes& bannedNext) = 0;
};

} // namespace pyrope

#endif
