#ifndef PERIOD_DETECTOR_H
#define PERIOD_DETECTOR_H

#include "ns3/nstime.h"

#include <unordered_map>

namespace ns3::station
{

/// Finds the flows of one station that are periodic, so that no application has to say so.
class PeriodDetector
{
  public:
    /// For a packet that is sent now: the time since its flow's last, if that is as before, or 0.
    Time Note(uint64_t flow);

  private:
    struct Flow
    {
        int64_t lastSentNs;
        int64_t lastGapNs{0};
    };

    std::unordered_map<uint64_t, Flow> m_flows;
    size_t m_pruneAtCount{16};
};

} // namespace ns3::station

#endif
