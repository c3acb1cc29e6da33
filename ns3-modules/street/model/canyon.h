#ifndef CANYON_H
#define CANYON_H

#include "lane-arithmetic.h"

namespace ns3::street
{

/// Where a way changes its direction.
struct Turn
{
    float beforeM; ///< The whole way from one end to the middle of the crossing
    float afterM;
    float bend; ///< The sine of the angle that it turns by, and 1 beyond a right angle
    float halfWidthM;
};

/**
 * The street canyons of ITU-R P.1411. Losses are ratios of power and not dB, since a link has
 * dozens of ways, and logarithms would take most of their time.
 */
class Canyon
{
  public:
    Canyon(double frequencyHz, double cornerLossDb);

    /// Of the link that is asked about next.
    void SetHeights(double heightAM, double heightBM);

    /// The median with a line of sight (4.1.2), traffic included. No way of this length loses less.
    [[gnu::always_inline]] float GetStraightLoss(float lengthM) const
    {
        const float amplitude = GetStraightAmplitude(lengthM);
        return amplitude * amplitude;
    }

    /// The whole loss of a way with this one turn (4.1.3.2), made the same in both directions.
    [[gnu::always_inline]] float GetLoss(const Turn& turn) const
    {
        const float lengthM = Most(1, turn.beforeM + turn.afterM);
        const float shallowM = GetDepthM(turn, Least(turn.beforeM, turn.afterM));
        const float deepM = GetDepthM(turn, Most(turn.beforeM, turn.afterM));
        // The mean of the two directions, but near the corner only that which comes from afar.
        const float share = Least(1, shallowM * (1 / BOTH_DIRECTIONS_FROM_M));
        return Most(GetStraightLoss(lengthM),
                    GetAmplitude(lengthM, shallowM) *
                        GetAmplitude(lengthM, shallowM + share * share * (deepM - shallowM)));
    }

    /// What the gentler of two turns adds (4.3.2.2).
    [[gnu::always_inline]] float GetSecondTurnLoss(const Turn& turn) const
    {
        const float legsM = turn.beforeM * turn.afterM / Most(1, turn.beforeM + turn.afterM);
        return 1 + GetDepthM(turn, legsM) * m_scatteringPerM;
    }

  private:
    static constexpr float CORNER_REGION_M = 30;
    static constexpr float BOTH_DIRECTIONS_FROM_M = 20; // The least first leg that P.1411 allows

    /// P.1411 takes the logarithm of the depth itself, which falls by 4 dB within one metre.
    [[gnu::always_inline]] static float Ease(float depthM)
    {
        return 1 + depthM * depthM / (depthM + 4);
    }

    /// How far a leg leads out of the street that the wave came by.
    [[gnu::always_inline]] static float GetDepthM(const Turn& turn, float legM)
    {
        return Most(0, legM * turn.bend - turn.halfWidthM);
    }

    [[gnu::always_inline]] float GetStraightAmplitude(float lengthM) const
    {
        return m_freeSpacePerM * Most(1, lengthM) * Most(1, lengthM * m_breakpointsPerM);
    }

    /// One direction: straight to the corner, through the corner region, and then at 60 dB a
    /// decade.
    [[gnu::always_inline]] float GetAmplitude(float lengthM, float depthM) const
    {
        const float inCornerM = Least(depthM, CORNER_REGION_M);
        const float corner = Power(Ease(inCornerM), m_cornerExponent);
        const float beyond = lengthM / (lengthM - depthM + inCornerM);
        return GetStraightAmplitude(lengthM - depthM) * corner * beyond * beyond * beyond;
    }

    double m_wavelengthM;
    float m_freeSpacePerM;
    float m_scatteringPerM;
    float m_cornerExponent; ///< Of the amplitude
    float m_breakpointsPerM{0};
};

} // namespace ns3::street

#endif
