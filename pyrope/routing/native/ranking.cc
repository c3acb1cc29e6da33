// Deviation path ranking (DPR): Yen's method, around either search. router.py calls it.

#include "exact-search.h"
#include "wfpf-search.h"

#include <memory>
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
                   const Node* sources,
                   int64_t sourceCount,
                   int64_t count,
                   Deliver deliver)
    {
        std::unique_ptr<Search> search;
        if (isExact)
        {
            search = std::make_unique<ExactSearch>(*graph, target, hopLimit);
        }
        else
        {
            search = std::make_unique<WfpfSearch>(*graph, target, hopLimit);
        }
        Ranked ranked;
        for (int64_t source = 0; source < sourceCount; ++source)
        {
            for (const Path& path : Rank(*graph, *search, sources[source], count))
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
