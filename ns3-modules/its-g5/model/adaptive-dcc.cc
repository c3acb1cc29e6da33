#include "adaptive-dcc.h"

#include <algorithm>

namespace ns3::itsg5
{
namespace
{
constexpr double ALPHA = 0.016;
constexpr double BETA = 0.0012;
constexpr double TARGET_BUSY_RATIO = 0.68;
constexpr double MOST_FALL = 0.00025;
constexpr double MOST_RISE = 0.0005;
} // namespace

void
AdaptiveDcc::Update(double busyRatio)
{
    const double smoothed = (m_smoothedRatio.value_or(busyRatio) + busyRatio) / 2;
    m_smoothedRatio = smoothed;
    const double offset = std::clamp(BETA * (TARGET_BUSY_RATIO - smoothed), -MOST_FALL, MOST_RISE);
    m_dutyCycle = std::clamp((1 - ALPHA) * m_dutyCycle + offset, LEAST_DUTY_CYCLE, MOST_DUTY_CYCLE);
}

Time
AdaptiveDcc::GetInterval(Time airTime) const
{
    return std::clamp(Seconds(airTime.GetSeconds() / m_dutyCycle), MilliSeconds(25), Seconds(1));
}

} // namespace ns3::itsg5
