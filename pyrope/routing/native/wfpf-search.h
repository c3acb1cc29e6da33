#ifndef PYROPE_WFPF_SEARCH_H
#define PYROPE_WFPF_SEARCH_H

#include "graph.h"

#include <bit>
#include <functional>

namespace pyrope
{

/**
 * Widest feasible path finding: algorithms 1 to 3 of the paper. It is a heuristic: with one label
 * per node, a wide detour can use up the hops that the best path needs later.
 */
class WfpfSearch : public Search
{
  public:
    /// The paper's Backward_Dijkstra. A node that is too far gets the limit itself.
    WfpfSearch(const Graph& graph, Node target, int64_t hopLimit)
        : m_graph(graph),
          m_target(target),
          m_hopLimit(hopLimit),
          m_hopsToGo(graph.nodeCount, hopLimit),
          m_widths(TabulateWidths(graph, target, {}, hopLimit - 1)),
          m_labels(graph.nodeCount)
    {
        for (int64_t hops = std::ssize(m_widths) - 1; hops >= 0; --hops)
        {
            for (Node node = 0; node < graph.nodeCount; ++node)
            {
                if (m_widths[hops][node] != NO_WAY)
                {
                    m_hopsToGo[node] = hops;
                }
            }
        }
    }

    /**
     * Nodes are visited widest first, so links that are narrower than the result play no part in
     * it. Most results are as wide as can be, which a first try among few links shows.
     */
    Nodes Extend(const Nodes& root, const Nodes& bannedNext, double leastWanted) override
    {
        const double most = GetMostWidth(root, bannedNext);
        if (most == NO_WAY || most < leastWanted)
        {
            return {};
        }
        const Nodes nodes = SearchForward(root, bannedNext, most);
        return nodes.empty() ? SearchForward(root, bannedNext, leastWanted) : nodes;
    }

  private:
    double GetMostWidth(const Nodes& root, const Nodes& bannedNext) const
    {
        const int64_t hopsAfter = m_hopLimit - 1 - std::ssize(root);
        double most = NO_WAY;
        for (int64_t link = m_graph.starts[root.back()];
             hopsAfter >= 0 && link < m_graph.starts[root.back() + 1] &&
             m_graph.strengths[link] > most;
             ++link)
        {
            const Node head = m_graph.heads[link];
            const double offer = std::min(m_graph.strengths[link], m_widths[hopsAfter][head]);
            if (offer > most && !Contains(bannedNext, head) && !Contains(root, head))
            {
                most = offer;
            }
        }
        return most;
    }

    /// The paper's Forward_Dijkstra, from the last node of the root, on links of that strength.
    Nodes SearchForward(const Nodes& root, const Nodes& bannedNext, double leastStrength)
    {
        for (const Node node : m_labelled)
        {
            m_labels[node] = {};
        }
        m_labelled = root;
        for (const Node node : root)
        {
            m_labels[node].width = WIDEST; // No link can better this, which masks the root
        }
        const int64_t hopLimit = m_hopLimit - (static_cast<int64_t>(root.size()) - 1);
        m_queue.assign(1, ToEntry(root.back()));
        while (!m_queue.empty())
        {
            std::ranges::pop_heap(m_queue, std::greater{});
            const Entry entry = m_queue.back();
            m_queue.pop_back();
            const Node node = static_cast<uint32_t>(entry);
            if (entry != ToEntry(node))
            {
                continue;
            }
            if (node == m_target)
            {
                return TraceBack(root);
            }
            Relax(node, hopLimit, leastStrength, node == root.back() ? bannedNext : m_nobody);
        }
        return {};
    }

    struct Label
    {
        double width{NO_WAY};
        int64_t hops{0};
        Node previous{0};
    };

    using Entry = unsigned __int128; ///< One number compares faster than three

    /**
     * The least is the widest label. The paper leaves ties open: with fewer hops first, a visited
     * node's label is final. The node comes last.
     */
    Entry ToEntry(Node node) const
    {
        const Label& label = m_labels[node];
        const auto bits = std::bit_cast<uint64_t>(label.width + 0.0); // Makes −0 into 0
        const uint64_t narrowness = label.width < 0 ? bits : ~bits ^ 1ULL << 63;
        return Entry{narrowness} << 64 | static_cast<uint64_t>(label.hops << 32 | node);
    }

    void Relax(Node node, int64_t hopLimit, double leastStrength, const Nodes& banned)
    {
        const double width = m_labels[node].width;
        const int64_t hops = m_labels[node].hops + 1;
        const int64_t end = m_graph.starts[node + 1];
        for (int64_t link = m_graph.starts[node]; link < end; ++link)
        {
            const double strength = m_graph.strengths[link];
            if (strength < std::max(leastStrength, m_labels[m_target].width))
            {
                break; // What is narrower than the target's label would be visited after it
            }
            const Node head = m_graph.heads[link];
            Label& label = m_labels[head];
            const double offered = std::min(width, strength);
            // Algorithm 3 comes down to this, since it never stores an infeasible label. It is one
            // branch, as the processor could predict none of its parts.
            const int better =
                int{offered > label.width} | (int{offered >= label.width} & int{hops < label.hops});
            if ((better & int{hops + m_hopsToGo[head] < hopLimit}) != 0 && !Contains(banned, head))
            {
                label = {offered, hops, node};
                m_labelled.push_back(head);
                m_queue.push_back(ToEntry(head));
                std::ranges::push_heap(m_queue, std::greater{});
            }
        }
    }

    Nodes TraceBack(const Nodes& root) const
    {
        Nodes tail;
        for (Node node = m_target; node != root.back(); node = m_labels[node].previous)
        {
            tail.push_back(node);
        }
        Nodes nodes = root;
        nodes.insert(nodes.end(), tail.rbegin(), tail.rend());
        return nodes;
    }

    Graph m_graph;
    Node m_target;
    int64_t m_hopLimit;
    /// As published, deviations use these counts too, though their masks can make them too low.
    std::vector<int64_t> m_hopsToGo;
    Widths m_widths;
    std::vector<Label> m_labels;
    Nodes m_labelled;
    Nodes m_nobody;
    std::vector<Entry> m_queue; ///< A heap
};

} // namespace pyrope

#endif
