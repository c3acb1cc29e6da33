#include "pool-net-device.h"

#include "occupancy-limit.h"

#include "ns3/abort.h"
#include "ns3/object-factory.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(PoolNetDevice);

TypeId
PoolNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PoolNetDevice")
            .SetParent<SlotNetDevice>()
            .SetGroupName("SlotRadio")
            .AddAttribute("Selection",
                          "The TypeId of its ns3::ResourceSelection; empty for the standard's.",
                          StringValue(""),
                          MakeStringAccessor(&PoolNetDevice::m_selectionType),
                          MakeStringChecker());
    return tid;
}

void
PoolNetDevice::DoDispose()
{
    m_selection = nullptr;
    m_standard = nullptr;
    SlotNetDevice::DoDispose();
}

void
PoolNetDevice::DoSwitchOn()
{
    PoolChannel& pool = GetPool();
    m_lastLookIn = pool.GetCurrentSlot();
    m_busyRatio = 0;
    if (!m_selectionType.empty())
    {
        m_selection = ObjectFactory(m_selectionType).Create<ResourceSelection>();
    }
    if (GetSelection().ReadsRssi() || GetStandardSelection().ReadsRssi())
    {
        m_history = {pool.GetNumerology().SlotsIn(Seconds(1)), pool.GetSubchannels(), m_lastLookIn};
    }
    if (ControlsCongestion() || m_history.IsKept())
    {
        pool.MeasureLoad();
    }
    m_loadAtLastLook = GetChannelLoad();
}

void
PoolNetDevice::DoSwitchOff()
{
    if (m_selection)
    {
        m_selection->Dispose();
    }
    m_selection = nullptr;
    m_history = {};
    m_latestPeriodic.reset();
    m_latestBytes = 1;
}

ResourceSelection&
PoolNetDevice::GetSelection()
{
    return m_selection ? *m_selection : GetStandardSelection();
}

ResourceSelection&
PoolNetDevice::GetStandardSelection()
{
    m_standard = m_standard ? m_standard : MakeStandardSelection();
    return *m_standard;
}

std::optional<sidelink::Resource>
PoolNetDevice::GetLatestPeriodic() const
{
    return m_latestPeriodic;
}

std::string
PoolNetDevice::FindFault(const sidelink::Need& need, const sidelink::Choice& choice) const
{
    const PoolChannel& pool = GetPool();
    const auto& [slot, first, count] = choice.resource;
    const uint8_t mcs = choice.mcs.value_or(need.mcs);
    if (slot < need.window.firstSlot || slot > std::max(need.window.lastSlot, need.deadlineSlot))
    {
        return "its slot is outside the window";
    }
    if (!need.window.isUsable(slot))
    {
        return "the terminal sends in that slot already";
    }
    if (count == 0 || first + count > pool.GetSubchannels())
    {
        return "its subchannels are outside the pool";
    }
    if (mcs > pool.GetHighestMcs() || !(choice.powerDbm.value_or(-INFINITY) <= GetTxPowerDbm()))
    {
        return "its MCS or its power is beyond the terminal's";
    }
    if (need.isRepeat ? count != need.window.subchannels
                      : pool.GetRoomBytes(mcs, count) < need.bytes)
    {
        return "it has not the size that the block needs";
    }
    return {};
}

std::optional<sidelink::Choice>
PoolNetDevice::Choose(sidelink::SensingView& view)
{
    const sidelink::Need& need = view.GetNeed();
    if (need.window.lastSlot < need.window.firstSlot)
    {
        return std::nullopt;
    }
    const std::optional<sidelink::Choice> choice = GetSelection().Select(view);
    if (choice && m_selection)
    {
        const std::string fault = FindFault(need, *choice);
        NS_ABORT_MSG_UNLESS(fault.empty(),
                            m_selectionType << " chose a resource for " << GetMac() << " at "
                                            << Simulator::Now().GetSeconds() << " s, and "
                                            << fault);
    }
    if (choice && need.window.ownPeriodSlots > 0 && !need.isRepeat)
    {
        m_latestPeriodic = choice->resource;
        m_latestBytes = need.bytes;
    }
    return choice;
}

void
PoolNetDevice::NoteSending(Slot slot)
{
    ++m_slotsSent;
    if (m_history.IsKept())
    {
        std::ranges::fill(m_history.Open(slot), NAN);
    }
}

void
PoolNetDevice::NotePowers(Slot slot, std::span<const double> powersMw)
{
    if (m_history.IsKept())
    {
        std::ranges::transform(
            powersMw,
            m_history.Open(slot).begin(),
            [noiseMw = GetSubchannelNoiseMw()](double mw) { return mw - noiseMw; });
    }
}

const sidelink::RssiHistory&
PoolNetDevice::GetRssiHistory()
{
    NS_ABORT_MSG_UNLESS(m_history.IsKept(),
                        "A selection that reads the RSSI must override ReadsRssi");
    m_history.Open(GetPool().GetCurrentSlot());
    return m_history;
}

double
PoolNetDevice::GetSubchannelNoiseMw() const
{
    return GetNoisePerPrbMw() * GetPool().GetSubchannelPrbs();
}

ChannelLoad
PoolNetDevice::GetChannelLoad()
{
    const PoolChannel& pool = GetPool();
    const Slot listened = pool.MeasuresLoad() ? pool.GetCurrentSlot() - m_slotsSent : 0;
    return {static_cast<double>(pool.CountBusySubchannels(*this)),
            static_cast<double>(listened * pool.GetSubchannels())};
}

double
PoolNetDevice::GetBusyRatio()
{
    const Slot now = GetPool().GetCurrentSlot();
    if (now - m_lastLookIn >= GetPool().GetNumerology().SlotsIn(MilliSeconds(100)))
    {
        const ChannelLoad load = GetChannelLoad();
        m_busyRatio = load.GetBusyRatioSince(m_loadAtLastLook);
        m_loadAtLastLook = load;
        m_lastLookIn = now;
    }
    return m_busyRatio;
}

Time
PoolNetDevice::GetIntervalFor(uint32_t bytes, uint8_t mcs, int attempts)
{
    const PoolChannel& pool = GetPool();
    const uint8_t subchannels = pool.GetSubchannelsFor(bytes + SUBHEADER_BYTES, mcs);
    const double blocks = std::ceil((bytes + SUBHEADER_BYTES) /
                                    static_cast<double>(pool.GetRoomBytes(mcs, subchannels)));
    const double wholeSlots = blocks * attempts * subchannels / pool.GetSubchannels();
    const double limit = sidelink::GetOccupancyLimit(GetBusyRatio());
    return sidelink::RoundUpToInterval(
        NanoSeconds(std::llround(wholeSlots / limit * pool.GetNumerology().slotNs)));
}

} // namespace ns3
