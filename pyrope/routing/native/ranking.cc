// Deviation path ranking (DPR): Yen's method, around either search. router.py calls it.

#include "exact-search.h"
#include "wfpf-search.h"

#include <memory>
#include <span>
#include <utility>

namespace pyrope
{
namespace
{
struct Path
{
    Nodes nodes;
    double strength;
};

/// The nodes to which paths that were found go on from the root.
Nodes
FindTaken(const std::vector<Path>& found, const Nodes& root)
{
    Nodes taken;
    for (const Path& path : found)
    {
        if (path.nodes.size() > root.size() &&
            std::equal(root.begin(), root.end(), path.nodes.begin()))
        {
            taken.push_back(path.nodes[root.size()]);
        }
    }
    return taken;
}

/// A path that is narrower than this will not be among the next `count` that are taken.
double
FindLeastWanted(const std::vector<Path>& candidates, int64_t count)
{
    if (std::ssize(candidates) < count)
    {
        return NO_WAY;
    }
    std::vector<double> strengths(candidates.size());
    std::ranges::transform(candidates, strengths.begin(), &Path::strength);
    std::ranges::nth_element(strengths, strengths.end() - count);
    return *(strengths.end() - count);
}

std::vector<Path>
Rank(const Graph& graph, Search& search, Node source, int64_t count)
{
    std::vector<Path> found;
    std::vector<Path> candidates;
    Nodes stem{source};
    while (std::ssize(found) < count)
    {
        Nodes root;
        for (const Node node : stem)
        {
            root.push_back(node);
            const Nodes taken = FindTaken(found, root);
            if (!taken.empty() && std::ranges::count(taken, taken.back()) > 1)
            {
                continue; // The latest path bans nothing new here, so this was searched before
            }
            const double leastWanted = FindLeastWanted(candidates, count - std::ssize(found));
            const Nodes nodes = search.Extend(root, taken, leastWanted);
            if (!nodes.empty() && std::ranges::count(candidates, nodes, &Path::nodes) == 0)
            {
                candidates.push_back({nodes, graph.GetStrengthAlong(nodes)});
            }
        }
        if (candidates.empty())
        {
            break;
        }
        const auto best = std::ranges::min_element(candidates, {}, [](const Path& path) {
            return std::pair(-path.strength, path.nodes.size());
        });
        found.push_back(*best);
        stem.assign(best->nodes.begin(), best->nodes.end() - 1);
        candidates.erase(best);
    }
    return found;
}

std::unique_ptr<Search>
MakeSearch(const Graph& graph, Node target, int64_t hopLimit, bool isExact)
{
    if (isExact)
    {
        return std::make_unique<ExactSearch>(graph, target, hopLimit);
    }
    return std::make_unique<WfpfSearch>(graph, target, hopLimit);
}

/// A copy of a graph, from which links can be taken.
class Remainder
{
  public:
    explicit Remainder(const Graph& whole)
        : m_whole(whole),
          m_heads(whole.heads, whole.heads + whole.starts[whole.nodeCount])
    {
    }

    Graph GetGraph() const
    {
        return {m_whole.nodeCount, m_whole.starts, m_heads.data(), m_whole.strengths};
    }

    /// Both ways. Each becomes a loop, which keeps the order and which no search takes.
    void Remove(const Nodes& path)
    {
        for (size_t hop = 1; hop < path.size(); ++hop)
        {
            for (const auto& [tail, head] :
                 {std::pair(path[hop - 1], path[hop]), std::pair(path[hop], path[hop - 1])})
            {
                std::replace(m_heads.begin() + m_whole.starts[tail],
                             m_heads.begin() + m_whole.starts[tail + 1],
                             head,
                             tail);
            }
        }
    }

  private:
    Graph m_whole;
    Nodes m_heads;
};

/// The first of the ranked, then paths that share no link with those before, then the other ranked.
std::vector<Path>
Diversify(const Graph& graph,
          const std::vector<Path>& ranked,
          const std::function<Nodes(const Graph&)>& search)
{
    if (ranked.size() < 2)
    {
        return ranked;
    }
    std::vector<Path> found{ranked.front()};
    Remainder remainder(graph);
    while (found.size() < ranked.size())
    {
        remainder.Remove(found.back().nodes);
        const Nodes nodes = search(remainder.GetGraph());
        if (nodes.empty())
        {
            break;
        }
        found.push_back({nodes, graph.GetStrengthAlong(nodes)});
    }
    for (const Path& path : ranked)
    {
        if (found.size() < ranked.size() && !std::ranges::count(found, path.nodes, &Path::nodes))
        {
            found.push_back(path);
        }
    }
    return found;
}

struct Ranked
{
    std::vector<int64_t> numbers;
    std::vector<double> strengths;
};
} // namespace

extern "C"
{
    using Deliver = void (*)(const int64_t* numbers,
                             int64_t numberCount,
                             const double* strengths,
                             int64_t pathCount);

    /// Delivers, for each path, its length and then its nodes. `hopLimit` is at most `nodeCount`.
    void RankPaths(const Graph* graph,
                   Node target,
                   int64_t hopLimit,
                   int64_t isExact,
                   int64_t isDiverse,
                   const Node* sources,
                   int64_t sourceCount,
                   int64_t count,
                   Deliver deliver)
    {
        const auto search = MakeSearch(*graph, target, hopLimit, isExact);
        Ranked ranked;
        for (const Node source : std::span(sources, sourceCount))
        {
            std::vector<Path> paths = Rank(*graph, *search, source, count);
            if (isDiverse)
            {
                paths = Diversify(*graph, paths, [&](const Graph& rest) {
                    return MakeSearch(rest, target, hopLimit, isExact)
                        ->Extend({source}, {}, NO_WAY);
                });
            }
            for (const Path& path : paths)
            {
                ranked.numbers.push_back(std::ssize(path.nodes));
                ranked.numbers.insert(ranked.numbers.end(), path.nodes.begin(), path.nodes.end());
                ranked.strengths.push_back(path.strength);
            }
        }
        deliver(ranked.numbers.data(),
                std::ssize(ranked.numbers),
                ranked.strengths.data(),
                std::ssize(ranked.strengths));
    }
}

} // namespace pyrope
