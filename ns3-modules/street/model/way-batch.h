#ifndef WAY_BATCH_H
#define WAY_BATCH_H

#include "canyon.h"
#include "street-graph.h"

namespace ns3::street
{

/// What foliage takes from any way of one link.
struct Foliage
{
    double dbPerM;
    double mostDb; ///< Beyond this the wave goes over the crowns

    double GetLossDb(double depthM) const
    {
        return std::min(dbPerM * depthM, mostDb);
    }
};

/// Gathers the ways of one link, and weighs eight at a time to keep the least loss.
class WayBatch
{
  public:
    /// @param limit the loss, as a ratio, that a way must be under
    WayBatch(const Canyon& canyon, const Foliage& foliage, float limit)
        : m_canyon(canyon),
          m_foliage(foliage),
          m_leastLoss(limit)
    {
    }

    /// The legs `a` and `b` lead from the two ends to the ends of `middle`.
    void Add(const Leg& a, const Leg& middle, const Leg& b, float extraLoss)
    {
        m_ways.firstM[m_count] = a.lengthM;
        m_ways.middleM[m_count] = middle.lengthM;
        m_ways.lastM[m_count] = b.lengthM;
        m_ways.firstCosine[m_count] = a.alongX * middle.alongX + a.alongY * middle.alongY;
        m_ways.secondCosine[m_count] = -b.alongX * middle.alongX - b.alongY * middle.alongY;
        m_ways.firstHalfWidthM[m_count] = a.halfWidthM;
        m_ways.secondHalfWidthM[m_count] = b.halfWidthM;
        m_ways.extraLoss[m_count] = extraLoss;
        m_foliageM[m_count] = a.foliageM + middle.foliageM + b.foliageM;
        // Counted without a branch, which the processor would often mispredict.
        const float lengthM = a.lengthM + middle.lengthM + b.lengthM;
        m_count += extraLoss * m_canyon.GetStraightLoss(lengthM) < m_leastLoss;
        if (m_count == LANES)
        {
            Weigh();
        }
    }

    float TakeLeastLoss()
    {
        if (m_count > 0)
        {
            Weigh();
        }
        return m_leastLoss;
    }

    static constexpr size_t LANES = 8;
    using Lanes = std::array<float, LANES>;

    struct Ways
    {
        Lanes firstM, middleM, lastM, firstCosine, secondCosine, firstHalfWidthM, secondHalfWidthM,
            extraLoss;
    };

  private:
    void Weigh();

    const Canyon& m_canyon;
    const Foliage& m_foliage;
    float m_leastLoss;
    size_t m_count{0};
    Ways m_ways{};
    Lanes m_foliageM{};
};

} // namespace ns3::street

#endif
