#include "resource-selection.h"

#include "pool-net-device.h"

namespace ns3
{
using radio::Slot;

NS_OBJECT_ENSURE_REGISTERED(ResourceSelection);
NS_OBJECT_ENSURE_REGISTERED(RandomSelection);

TypeId
ResourceSelection::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::ResourceSelection").SetParent<Object>().SetGroupName("SlotRadio");
    return tid;
}

TypeId
RandomSelection::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RandomSelection")
                            .SetParent<ResourceSelection>()
                            .SetGroupName("SlotRadio")
                            .AddConstructor<RandomSelection>();
    return tid;
}

namespace sidelink
{

SensingView::SensingView(PoolNetDevice& terminal, const SensingMemory& memory, Need need)
    : m_terminal(terminal),
      m_memory(memory),
      m_need(std::move(need))
{
}

std::vector<double>
SensingView::MapReservedDbm()
{
    return m_memory.MapReservations(m_need.window, ListSensed());
}

std::vector<float>
SensingView::MapRssiMw() const
{
    // TS 36.213 14.1.1.6: every 100 ms, or every period if that is shorter.
    const SensingMemory::Request& window = m_need.window;
    const Slot longest = m_terminal.GetPool().GetNumerology().SlotsIn(MilliSeconds(100));
    const Slot step =
        window.ownPeriodSlots > 0 ? std::min(window.ownPeriodSlots, longest) : longest;
    const RssiHistory& history = m_terminal.GetRssiHistory();
    const Slot slots = window.lastSlot - window.firstSlot + 1;
    const size_t width = window.poolSubchannels;
    std::vector<float> sumsMw(slots * width);
    std::vector<float> counts(slots);
    Slot row = ((window.now - history.GetSlots() - window.firstSlot) % step + step) % step;
    for (Slot past = window.now - history.GetSlots(); past < window.now; ++past)
    {
        const std::span<const float> powersMw = history.Read(past);
        for (Slot ahead = row; ahead < slots && !std::isnan(powersMw[0]); ahead += step)
        {
            ++counts[ahead];
            for (size_t subchannel = 0; subchannel < width; ++subchannel)
            {
                sumsMw[ahead * width + subchannel] += powersMw[subchannel];
            }
        }
        row = row + 1 == step ? 0 : row + 1;
    }
    const auto noiseMw = static_cast<float>(m_terminal.GetSubchannelNoiseMw());
    for (Slot ahead = 0; ahead < slots; ++ahead)
    {
        for (float& mw : std::span(sumsMw).subspan(ahead * width, width))
        {
            mw = mw / counts[ahead] + noiseMw;
        }
    }
    return sumsMw;
}

std::vector<bool>
SensingView::MapUnheard() const
{
    return m_memory.MapUnheardSlots(m_need.window);
}

std::vector<Resource>
SensingView::ListCandidates() const
{
    const SensingMemory::Request& window = m_need.window;
    std::vector<Resource> candidates;
    for (Slot slot = window.firstSlot; slot <= window.lastSlot; ++slot)
    {
        const int lastStart =
            window.isUsable(slot) ? window.poolSubchannels - window.subchannels : -1;
        for (int first = 0; first <= lastStart; first += window.subchannelStep)
        {
            candidates.push_back({slot, static_cast<uint8_t>(first), window.subchannels});
        }
    }
    return candidates;
}

std::vector<Resource>
SensingView::ListUnreserved()
{
    return m_memory.FindCandidates(m_need.window, ListSensed());
}

std::optional<Resource>
SensingView::DrawUnreserved()
{
    return Draw(ListUnreserved());
}

std::optional<Resource>
SensingView::FindKept() const
{
    const SensingMemory::Request& window = m_need.window;
    std::optional<Resource> kept = m_terminal.GetLatestPeriodic();
    if (!kept || window.ownPeriodSlots == 0 || m_need.isRepeat)
    {
        return std::nullopt;
    }
    const Slot period = window.ownPeriodSlots;
    kept->slot = window.firstSlot + ((kept->slot - window.firstSlot) % period + period) % period;
    return kept->slot <= window.lastSlot ? kept : std::nullopt;
}

std::optional<Resource>
SensingView::Draw(const std::vector<Resource>& resources) const
{
    return resources.empty()
               ? std::nullopt
               : std::optional(
                     resources[m_terminal.GetChoices().GetInteger(0, resources.size() - 1)]);
}

} // namespace sidelink
} // namespace ns3
