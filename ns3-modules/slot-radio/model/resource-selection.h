#ifndef RESOURCE_SELECTION_H
#define RESOURCE_SELECTION_H

#include "sensing-memory.h"

#include "ns3/random-variable-stream.h"

#include <optional>

namespace ns3
{

class PoolNetDevice;

namespace sidelink
{
/// What a resource is sought for.
struct Need
{
    /// Its `subchannels` hold the bytes at this MCS, and its `ownPeriodSlots` are the flow's, or 0.
    SensingMemory::Request window;
    uint32_t bytes;
    uint8_t mcs;
    uint8_t priority;
    radio::Slot deadlineSlot; ///< The packet's last, which may lie beyond the window
    bool isRepeat{false};     ///< Of a block, which keeps its size, its MCS and its power
};

struct Choice
{
    Resource resource;
    std::optional<uint8_t> mcs{};
    std::optional<double> powerDbm{}; ///< At most the terminal's TxPower
    /// A periodic flow chooses again after so many packets. With 0 it follows the standard's
    /// counter.
    uint32_t uses{0};
    bool reservesOn{false}; ///< The last of them too announces the next period
};

/// What one terminal knows as it selects. The maps have a row of subchannels for each slot.
class SensingView
{
  public:
    /// It lasts for one selection.
    SensingView(PoolNetDevice& terminal, const SensingMemory& memory, Need need);
    virtual ~SensingView() = default;

    PoolNetDevice& GetTerminal() const
    {
        return m_terminal;
    }

    const Need& GetNeed() const
    {
        return m_need;
    }

    /// The RSRP of the strongest reservation that a use would meet, or −∞.
    std::vector<double> MapReservedDbm();

    /// The mean power in the same place of earlier periods. Only if the selection ReadsRssi.
    std::vector<float> MapRssiMw() const;

    /// By slot: a reservation for it may have been made while the terminal was sending.
    std::vector<bool> MapUnheard() const;

    /// Every resource of the right size in a slot that the terminal does not use already.
    std::vector<Resource> ListCandidates() const;

    /// Without the unheard, and those reserved above a threshold that rises until enough are left.
    std::vector<Resource> ListUnreserved();

    /// One of those. A radio may have a quicker way to it.
    virtual std::optional<Resource> DrawUnreserved();

    /// The next turn of its latest periodic resource, if that is in the window.
    std::optional<Resource> FindKept() const;

    /// One of these, by the terminal's own random stream.
    std::optional<Resource> Draw(const std::vector<Resource>& resources) const;

  private:
    /// The reservations that it has heard, besides those in its memory.
    virtual std::vector<SensingMemory::Reservation> ListSensed()
    {
        return {};
    }

    PoolNetDevice& m_terminal;
    const SensingMemory& m_memory;
    Need m_need;
};
} // namespace sidelink

/// Chooses where a terminal sends. Each has its own, from when it is switched on.
class ResourceSelection : public Object
{
  public:
    static TypeId GetTypeId();

    /// With none, the packet waits. A choice that the terminal cannot use ends the run.
    virtual std::optional<sidelink::Choice> Select(sidelink::SensingView& view) = 0;

    /// The terminal then measures every subchannel of every slot, which takes time.
    virtual bool ReadsRssi() const
    {
        return false;
    }

    /// Whether the terminal gives a resource up if it hears of a rival before the use.
    virtual bool GivesWay() const
    {
        return false;
    }

  protected:
    static std::optional<sidelink::Choice> Take(std::optional<sidelink::Resource> resource)
    {
        return resource ? std::optional(sidelink::Choice{*resource}) : std::nullopt;
    }
};

/// Any candidate, whatever has been sensed.
class RandomSelection : public ResourceSelection
{
  public:
    static TypeId GetTypeId();

    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override
    {
        return Take(view.Draw(view.ListCandidates()));
    }
};

} // namespace ns3

#endif
