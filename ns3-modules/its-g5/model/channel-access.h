#ifndef ITS_G5_CHANNEL_ACCESS_H
#define ITS_G5_CHANNEL_ACCESS_H

#include "ns3/random-variable-stream.h"

#include <array>

namespace ns3::itsg5
{

/**
 * EDCA outside a BSS (IEEE 802.11, 10.23.2): when each access category may send, from voice down.
 * It counts backoff slots only when the medium turns busy, so it needs no event of its own.
 */
class ChannelAccess
{
  public:
    static constexpr size_t CATEGORIES = 4;

    /// The medium is busy from now until then, at least.
    void Defer(int64_t nowNs, int64_t untilNs);

    /// For a frame that has come to an empty queue.
    void Request(size_t category, int64_t nowNs, UniformRandomVariable& draws);

    /// After a transmission, or a lost contest within the station.
    void BackOff(size_t category, bool hasFailed, int64_t nowNs, UniformRandomVariable& draws);

    /// If the medium stays idle. It is a slot's boundary, and not before now.
    int64_t GetTurnNs(size_t category, int64_t nowNs) const;

  private:
    struct Backoff
    {
        int64_t slots{0};
        int64_t fromNs{0};
        uint32_t doublings{0};
    };

    /// The first boundary from which its slots count.
    int64_t GetCountFromNs(size_t category) const;

    int64_t m_idleFromNs{0};
    std::array<Backoff, CATEGORIES> m_backoffs{};
};

} // namespace ns3::itsg5

#endif
