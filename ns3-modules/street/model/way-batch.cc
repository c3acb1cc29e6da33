#include "way-batch.h"

#include "street-formulas.h"

#include "ns3/vectorised.h"

namespace ns3::street
{
namespace
{
[[gnu::always_inline]] inline float
BendOf(float cosine)
{
    const float ahead = Least(1, Most(0, cosine));
    return std::sqrt((1 - ahead) * (1 + ahead));
}

WITH_AVX2_IF_THERE WayBatch::Lanes
GetLosses(const Canyon& __restrict canyon, const WayBatch::Ways& __restrict ways)
{
    WayBatch::Lanes losses{};
    for (size_t i = 0; i < losses.size(); ++i)
    {
        const Turn first{ways.firstM[i],
                         ways.middleM[i] + ways.lastM[i],
                         BendOf(ways.firstCosine[i]),
                         ways.firstHalfWidthM[i]};
        const Turn second{ways.firstM[i] + ways.middleM[i],
                          ways.lastM[i],
                          BendOf(ways.secondCosine[i]),
                          ways.secondHalfWidthM[i]};
        // Either may be the main turn; the sharper gives the greater loss.
        losses[i] =
            ways.extraLoss[i] * Most(canyon.GetLoss(first) * canyon.GetSecondTurnLoss(second),
                                     canyon.GetLoss(second) * canyon.GetSecondTurnLoss(first));
    }
    return losses;
}
} // namespace

void
WayBatch::Weigh()
{
    const Lanes losses = GetLosses(m_canyon, m_ways);
    for (size_t i = 0; i < m_count; ++i)
    {
        if (m_foliageM[i] == 0)
        {
            m_leastLoss = Least(m_leastLoss, losses[i]);
        }
        else if (losses[i] < m_leastLoss)
        {
            m_leastLoss = Least(m_leastLoss, losses[i] * Ratio(m_foliage.GetLossDb(m_foliageM[i])));
        }
    }
    m_count = 0;
}

} // namespace ns3::street
