#include "fading-frame-errors.h"

#include "ns3/radio-frame.h"

#include <algorithm>

namespace ns3::itsg5
{

double
FadingFrameErrorRate(double sinrDb, double dataRateMbps)
{
    constexpr double CHANNEL_MHZ = 10;
    constexpr double FIRST_DB = 5;
    constexpr double STEP_DB = 5;
    constexpr std::array RATES{1.0, 0.4, 0.015, 0.004, 0.003, 0.002, 0.001};
    const double perBitDb = sinrDb + radio::ToDb(CHANNEL_MHZ / dataRateMbps);
    const double place = std::clamp((perBitDb - FIRST_DB) / STEP_DB, 0.0, RATES.size() - 1.0);
    const size_t below = std::min(static_cast<size_t>(place), RATES.size() - 2);
    return std::lerp(RATES[below], RATES[below + 1], place - static_cast<double>(below));
}

} // namespace ns3::itsg5
