#include "cam-rules.h"

#include <array>
#include <cmath>
#include <numbers>

namespace ns3::awareness
{
namespace
{
constexpr double MOST_TURN_RAD = 4 * std::numbers::pi / 180;
constexpr double MOST_WAY_M = 4;
constexpr double MOST_SPEED_CHANGE_MPS = 0.5;
constexpr int TIMED_AT_THE_LAST_INTERVAL = 3; // N_GenCam

// Volkswagen's four sizes in Molina-Masegosa et al. (2020): plain, with the low-frequency
// container, with a certificate, and with both.
constexpr std::array<uint32_t, 4> SIZES_BYTES{200, 300, 360, 455};
} // namespace

std::optional<uint32_t>
CamRules::Check(Time now, const Vector& positionM, const Vector& velocityMps)
{
    const double speedMps = std::hypot(velocityMps.x, velocityMps.y);
    if (speedMps > 0)
    {
        m_headingRad = std::atan2(velocityMps.y, velocityMps.x);
    }
    if (m_sent)
    {
        const Time elapsed = now - m_sent->time;
        const double turnRad =
            std::remainder(m_headingRad - m_sent->headingRad, 2 * std::numbers::pi);
        if (std::abs(turnRad) > MOST_TURN_RAD ||
            CalculateDistance(positionM, m_sent->positionM) > MOST_WAY_M ||
            std::abs(speedMps - m_sent->speedMps) > MOST_SPEED_CHANGE_MPS)
        {
            m_interval = Min(elapsed, Seconds(1));
            m_timedInARow = 0;
        }
        else if (elapsed < m_interval)
        {
            return std::nullopt;
        }
        else if (++m_timedInARow >= TIMED_AT_THE_LAST_INTERVAL)
        {
            m_interval = Seconds(1);
        }
    }
    m_sent = {now, positionM, speedMps, m_headingRad};
    return TakeSize(now);
}

uint32_t
CamRules::TakeSize(Time now)
{
    const auto isDue = [&](Time& dueAt, const Time& interval) {
        const bool due = now >= dueAt;
        dueAt = due ? now + interval : dueAt;
        return due;
    };
    const bool hasLowFrequency = isDue(m_nextLowFrequencyAt, MilliSeconds(500));
    const bool hasCertificate = isDue(m_nextCertificateAt, Seconds(1));
    return SIZES_BYTES[hasLowFrequency + 2 * hasCertificate];
}

} // namespace ns3::awareness
