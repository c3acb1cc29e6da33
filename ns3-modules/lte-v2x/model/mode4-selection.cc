#include "mode4-selection.h"

#include "ns3/pool-net-device.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(Mode4Selection);

TypeId
Mode4Selection::GetTypeId()
{
    static TypeId tid = TypeId("ns3::Mode4Selection")
                            .SetParent<ResourceSelection>()
                            .SetGroupName("LteV2x")
                            .AddConstructor<Mode4Selection>();
    return tid;
}

std::optional<sidelink::Choice>
Mode4Selection::Select(sidelink::SensingView& view)
{
    const sidelink::SensingMemory::Request& window = view.GetNeed().window;
    const std::vector<float> rssiMw = view.MapRssiMw();
    std::vector<std::pair<double, sidelink::Resource>> ranked;
    for (const sidelink::Resource& resource : view.ListUnreserved())
    {
        const size_t first =
            (resource.slot - window.firstSlot) * window.poolSubchannels + resource.firstSubchannel;
        double sumMw = 0;
        for (const float mw : std::span(rssiMw).subspan(first, resource.subchannels))
        {
            sumMw += std::isnan(mw) ? view.GetTerminal().GetSubchannelNoiseMw() : mw;
        }
        // No two measurements of noise are equal, and a quiet pool must not favour its first slots.
        ranked.emplace_back(sumMw * view.GetTerminal().GetChoices().GetValue(1, 1.001), resource);
    }
    std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
    ranked.resize(std::min<size_t>(ranked.size(),
                                   std::ceil(window.leastShare * view.ListCandidates().size())));
    std::vector<sidelink::Resource> best;
    best.reserve(ranked.size());
    for (const auto& [sumMw, resource] : ranked)
    {
        best.push_back(resource);
    }
    return Take(view.Draw(best));
}

} // namespace ns3
