#ifndef PYROPE_EXACT_SEARCH_H
#define PYROPE_EXACT_SEARCH_H

#include "graph.h"

namespace pyrope
{

/**
 * Of the widest paths within the hop limit, one with the fewest hops.
 *
 * Hops are small integers, so W_h(u) = max(W_{h−1}(u), max over v of min(strength(u, v),
 * W_{h−1}(v))), run back from the target, solves it for every source at once in O(hops × links).
 */
class ExactSearch : public Search
{
  public:
    ExactSearch(const Graph& graph, Node target, int64_t hopLimit)
        : m_graph(graph),
          m_target(target),
          m_mostHops(hopLimit - 1),
          m_unmasked(Tabulate({}, m_mostHops))
    {
    }

    Nodes Extend(const Nodes& root, const Nodes& bannedNext) override
    {
        const int64_t hopsLeft = m_mostHops - (static_cast<int64_t>(root.size()) - 1);
        // The shared table knows nothing of the root. Its answer stands unless it returns there.
        Nodes nodes = Follow(root, bannedNext, m_unmasked, hopsLeft);
        const auto inRoot = [&](Node node) { return Contains(root, node); };
        if (nodes.empty() || std::none_of(nodes.begin() + std::ssize(root), nodes.end(), inRoot))
        {
            return nodes;
        }
        return Follow(root, bannedNext, Tabulate(root, hopsLeft), hopsLeft);
    }

  private:
    using Widths = std::vector<std::vector<double>>; ///< Row h holds W_h

    Widths Tabulate(const Nodes& masked, int64_t rows) const
    {
        Widths widths(1, std::vector(m_graph.nodeCount, NO_WAY));
        widths[0][m_target] = WIDEST;
        while (std::ssize(widths) < rows)
        {
            const std::vector<double>& before = widths.back();
            std::vector<double> after = before;
            for (Node node = 0; node < m_graph.nodeCount; ++node)
            {
                for (int64_t link = m_graph.starts[node];
                     link < m_graph.starts[node + 1] && m_graph.strengths[link] > after[node];
                     ++link)
                {
                    const double offer =
                        std::min(m_graph.strengths[link], before[m_graph.heads[link]]);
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
