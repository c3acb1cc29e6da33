#include "python-selection.h"

#include <bit>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PythonSelection);

namespace
{
void (*g_handler)(const selection::Facts*, selection::Answer*) = nullptr;
sidelink::SensingView* g_view = nullptr;

void
FillCurrent(selection::Map map, float* values)
{
    selection::FillMap(*g_view, map, values);
}
} // namespace

TypeId
PythonSelection::GetTypeId()
{
    static TypeId tid = TypeId("ns3::PythonSelection")
                            .SetParent<ResourceSelection>()
                            .SetGroupName("Selection")
                            .AddConstructor<PythonSelection>();
    return tid;
}

void
PythonSelection::SetHandler(uintptr_t handler)
{
    g_handler = std::bit_cast<decltype(g_handler)>(handler);
}

uintptr_t
PythonSelection::GetFiller()
{
    return std::bit_cast<uintptr_t>(&FillCurrent);
}

std::optional<sidelink::Choice>
PythonSelection::Select(sidelink::SensingView& view)
{
    const sidelink::SensingMemory::Request& window = view.GetNeed().window;
    selection::Answer answer;
    radio::Slot usable = window.firstSlot;
    while (usable <= window.lastSlot && !window.isUsable(usable))
    {
        ++usable;
    }
    if (g_handler && usable <= window.lastSlot)
    {
        const selection::Facts facts = selection::GetFacts(view);
        g_view = &view;
        g_handler(&facts, &answer);
    }
    if (answer.row < 0)
    {
        return view.GetTerminal().GetStandardSelection().Select(view);
    }
    return sidelink::Choice{{window.firstSlot + answer.row,
                             static_cast<uint8_t>(answer.subchannel),
                             static_cast<uint8_t>(answer.subchannels)},
                            answer.mcs < 0 ? std::nullopt : std::optional<uint8_t>(answer.mcs),
                            std::isnan(answer.powerDbm) ? std::nullopt
                                                        : std::optional(answer.powerDbm),
                            static_cast<uint32_t>(answer.uses),
                            answer.reservesOn != 0};
}

} // namespace ns3
