#ifndef UU_CHANNEL_H
#define UU_CHANNEL_H

#include "ns3/slot-channel.h"

namespace ns3
{

class UuBaseStationNetDevice;

/// A TDD carrier that all cells share, with one pattern for all of them.
class UuChannel : public SlotChannel
{
  public:
    static TypeId GetTypeId();

    uint16_t GetPrbs() const override;
    bool IsUplink(radio::Slot slot) const;

    /// Of all slots.
    double GetUplinkShare() const;

    /// The symbols that carry data in the slot's direction.
    uint8_t GetDataSymbols(radio::Slot slot) const;

    /// The first uplink slot from the given one on.
    radio::Slot GetNextUplink(radio::Slot slot) const;

    /// Whether terminals can ask for a grant: the first uplink slot of each request period.
    bool IsRequestOccasion(radio::Slot slot) const;

    void AddCell(UuBaseStationNetDevice* cell);
    const std::vector<UuBaseStationNetDevice*>& GetCells() const;

    /// In the same order.
    const radio::DiscIndex& GetCellReaches();

  private:
    void SetPattern(std::string pattern);
    char GetLetter(radio::Slot slot) const;

    std::string m_pattern;
    uint16_t m_prbs{};
    uint16_t m_requestPeriodSlots{};
    std::vector<UuBaseStationNetDevice*> m_cells;
    radio::DiscIndex m_cellReaches;
    uint64_t m_cellReachRevision{0};
};

} // namespace ns3

#endif
