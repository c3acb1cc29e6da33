#include "uu-bearer.h"

#include <algorithm>
#include <cmath>

namespace ns3::uu
{
using radio::Slot;
using radio::TrafficClass;

namespace
{
constexpr Slot GRANT_DELAY_SLOTS = 4; // Decoding the request, making the grant, and K2

void
Learn(Bearer& bearer, Slot usableFrom, uint32_t controlBytes, uint32_t dataBytes)
{
    if (bearer.knownBytes == 0)
    {
        bearer.knownFrom = usableFrom;
    }
    bearer.knownBytes = controlBytes + dataBytes;
    bearer.knownControlBytes = controlBytes;
}
} // namespace

uint32_t
RoundUpToBufferLevel(uint32_t bytes)
{
    // Thirty levels rise by one factor from 10 to 150,000.
    static const auto LEVELS = [] {
        std::array<uint32_t, 31> levels{};
        for (size_t i = 1; i < levels.size(); ++i)
        {
            levels[i] = std::ceil(10 * std::pow(15'000, static_cast<double>(i - 1) / 29) - 1e-6);
        }
        return levels;
    }();
    return *std::ranges::lower_bound(LEVELS, std::min(bytes, LEVELS.back()));
}

void
Bearer::LookAtQueue(Slot now)
{
    Learn(*this,
          now + 1,
          queue.GetBytes(TrafficClass::CONTROL),
          queue.GetBytes(TrafficClass::DATA));
}

void
Bearer::Request(Slot now, uint32_t grantBytes)
{
    if (knownControlBytes == 0 && queue.GetBytes(TrafficClass::CONTROL) > 0)
    {
        Learn(*this, now + GRANT_DELAY_SLOTS, grantBytes, knownBytes);
    }
    else if (knownBytes == 0 && queue.GetBytes() > 0)
    {
        Learn(*this, now + GRANT_DELAY_SLOTS, 0, grantBytes);
    }
}

void
Bearer::ReportBuffer(Slot now)
{
    Learn(*this,
          now + GRANT_DELAY_SLOTS,
          RoundUpToBufferLevel(queue.GetBytes(TrafficClass::CONTROL)),
          RoundUpToBufferLevel(queue.GetBytes(TrafficClass::DATA)));
}

void
Bearer::NoteGranted(uint32_t bytes)
{
    knownBytes -= std::min(knownBytes, bytes);
    knownControlBytes -= std::min(knownControlBytes, bytes);
}

} // namespace ns3::uu
