#ifndef PYROPE_EXACT_SEARCH_H
#define PYROPE_EXACT_SEARCH_H

#include "graph.h"

namespace pyrope
{

/**
 * Of the widest paths within the hop limit, one with the fewest hops.
 *
 * Hops are small integers, so one table of widths solves it for every source in O(hops × links).
 */
class ExactSearch : public Search
{
  public:
    ExactSearch(const Graph& graph, Node target, int64_t hopLimit)
        : m_graph(graph),
          m_target(target),
          m_mostHops(hopLimit - 1),
          m_unmasked(TabulateWidths(graph, target, {}, m_mostHops))
    {
    }

    Nodes Extend(const Nodes& root, const Nodes& bannedNext, double) override
    {
        const int64_t hopsLeft = m_mostHops - (static_cast<int64_t>(root.size()) - 1);
        // The shared table knows nothing of the root. Its answer stands unless it returns there.
        Nodes nodes = Follow(root, bannedNext, m_unmasked, hopsLeft);
        const auto inRoot = [&](Node node) { return Contains(root, node); };
        if (nodes.empty() || std::none_of(nodes.begin() + std::ssize(root), nodes.end(), inRoot))
        {
            return nodes;
        }
        return Follow(root,
                      bannedNext,
                      TabulateWidths(m_graph, m_target, root, hopsLeft),
                      hopsLeft);
    }

  private:
    Nodes Follow(const Nodes& root, Nodes excluded, const Widths& widths, int64_t hopsLeft) const
    {
        Nodes nodes = root;
        excluded.insert(excluded.end(), root.begin(), root.end());
        // A stretch wider than the root gains nothing, so it must not be bought with more hops.
        double width = m_graph.GetStrengthAlong(root);
        while (nodes.back() != m_target)
        {
            const Node node = nodes.back();
            double best = NO_WAY;
            Node next = 0;
            int64_t hopsAfter = 0;
            for (int64_t hops = 0; hops < hopsLeft; ++hops)
            {
                for (int64_t link = m_graph.starts[node];
                     link < m_graph.starts[node + 1] && m_graph.strengths[link] > best;
                     ++link)
                {
                    const Node head = m_graph.heads[link];
                    const double offer =
                        std::min({width, m_graph.strengths[link], widths[hops][head]});
                    if (offer > best && !Contains(excluded, head))
                    {
                        best = offer;
                        next = head;
                        hopsAfter = hops;
                    }
                }
            }
            if (best == NO_WAY)
            {
                return {};
            }
            nodes.push_back(next);
            width = best;
            hopsLeft = hopsAfter;
            excluded.clear();
        }
        return nodes;
    }

    Graph m_graph;
    Node m_target;
    int64_t m_mostHops;
    Widths m_unmasked;
};

} // namespace pyrope

#endif
