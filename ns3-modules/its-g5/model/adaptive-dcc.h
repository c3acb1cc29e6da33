#ifndef ADAPTIVE_DCC_H
#define ADAPTIVE_DCC_H

#include "ns3/nstime.h"

#include <optional>

namespace ns3::itsg5
{

/// ETSI's adaptive congestion control (TS 102 687 V1.2.1, 5.4 and annex B).
class AdaptiveDcc
{
  public:
    static constexpr int UPDATE_MS = 200;

    /// With the channel busy ratio since the last update.
    void Update(double busyRatio);

    /// From the start of a frame of this length to that of the next.
    Time GetInterval(Time airTime) const;

    /// δ: the share of the time for which the station may send.
    double GetDutyCycle() const
    {
        return m_dutyCycle;
    }

  private:
    static constexpr double LEAST_DUTY_CYCLE = 0.0006;
    static constexpr double MOST_DUTY_CYCLE = 0.03;

    double m_dutyCycle{(LEAST_DUTY_CYCLE + MOST_DUTY_CYCLE) / 2};
    std::optional<double> m_smoothedRatio;
};

} // namespace ns3::itsg5

#endif
