#include "sensed-facts.h"

#include "ns3/measurement-errors.h"
#include "ns3/station-address.h"

#include <algorithm>

namespace ns3::selection
{

Facts
GetFacts(sidelink::SensingView& view)
{
    PoolNetDevice& terminal = view.GetTerminal();
    const sidelink::Need& need = view.GetNeed();
    const sidelink::SensingMemory::Request& window = need.window;
    const sidelink::Resource kept =
        view.FindKept().value_or(sidelink::Resource{window.firstSlot - 1});
    const Vector place = PositionError::GetBelievedPosition(*terminal.GetMobility());
    return {station::IdOf(terminal.GetMac()),
            Simulator::Now().GetNanoSeconds(),
            terminal.GetPool().GetNumerology().slotNs,
            window.firstSlot,
            window.lastSlot - window.firstSlot + 1,
            window.poolSubchannels,
            window.subchannels,
            window.subchannelStep,
            window.ownPeriodSlots,
            need.bytes,
            need.priority,
            need.mcs,
            terminal.GetPool().GetHighestMcs(),
            need.isRepeat,
            kept.slot - window.firstSlot,
            kept.firstSubchannel,
            kept.subchannels,
            terminal.GetTxPowerDbm(),
            terminal.GetBusyRatio(),
            place.x,
            place.y,
            terminal.GetMobility()->GetVelocity().GetLength()};
}

void
FillMap(sidelink::SensingView& view, Map map, float* values)
{
    PoolNetDevice& terminal = view.GetTerminal();
    const PoolChannel& pool = terminal.GetPool();
    const sidelink::SensingMemory::Request& window = view.GetNeed().window;
    switch (map)
    {
    case RESERVED_DBM:
        std::ranges::copy(view.MapReservedDbm(), values);
        break;
    case RSSI_MW:
        std::ranges::copy(view.MapRssiMw(), values);
        break;
    case UNHEARD:
        std::ranges::copy(view.MapUnheard(), values);
        break;
    case USABLE:
        for (radio::Slot slot = window.firstSlot; slot <= window.lastSlot; ++slot)
        {
            *values++ = window.isUsable(slot);
        }
        break;
    case ROOM_BYTES:
        for (int mcs = 0; mcs <= pool.GetHighestMcs(); ++mcs)
        {
            for (int subchannels = 0; subchannels <= pool.GetSubchannels(); ++subchannels)
            {
                *values++ = subchannels > 0 ? pool.GetRoomBytes(mcs, subchannels) : 0;
            }
        }
        break;
    case HISTORY_DBM:
        const sidelink::RssiHistory& history = terminal.GetRssiHistory();
        for (radio::Slot slot = window.now - history.GetSlots(); slot < window.now; ++slot)
        {
            for (const float mw : history.Read(slot))
            {
                *values++ = radio::ToDb(mw + terminal.GetSubchannelNoiseMw());
            }
        }
    }
}

} // namespace ns3::selection
