#ifndef RECEPTION_TALLY_H
#define RECEPTION_TALLY_H

#include "reception-rows.h"

#include "ns3/radio-frame.h"

#include <optional>
#include <vector>

namespace ns3::awareness
{

/// The counts of one kind of broadcast on one kind of link.
class ReceptionTally
{
  public:
    static constexpr uint32_t BIN_M = 5;

    /// With no outcome the packet was never on the air.
    void AddReceiver(double distanceM, std::optional<radio::Outcome> outcome);

    /// Between two receptions of one pair: the packet inter-reception time (PIR).
    void AddGap(int64_t gapNs);

    /// A time in which one pair's information was not renewed, and so grew from this age.
    void AddAge(int64_t firstAgeNs, int64_t durationNs);
    void AddNeverHeard(int64_t durationNs);

    void AppendRows(uint8_t kind,
                    uint8_t link,
                    std::vector<ReceptionRow>& receptions,
                    std::vector<FreshnessRow>& freshness) const;

  private:
    static constexpr int64_t LONGEST_MS = 10'000;

    std::vector<ReceptionRow> m_byDistance;
    // By the millisecond. The last is for all that is longer.
    std::vector<uint32_t> m_gaps = std::vector<uint32_t>(LONGEST_MS + 2);
    /// From each millisecond to the next: the change in the number of pairs that passed that age.
    std::vector<int32_t> m_ageSteps = std::vector<int32_t>(LONGEST_MS + 1);
    int64_t m_olderMs{0};
};

} // namespace ns3::awareness

#endif
