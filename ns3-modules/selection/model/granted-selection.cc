#include "granted-selection.h"

namespace ns3
{
using sidelink::Choice;

NS_OBJECT_ENSURE_REGISTERED(GrantedSelection);

TypeId
GrantedSelection::GetTypeId()
{
    static TypeId tid = TypeId("ns3::GrantedSelection")
                            .SetParent<ResourceSelection>()
                            .SetGroupName("Selection")
                            .AddConstructor<GrantedSelection>();
    return tid;
}

void
GrantedSelection::SetGrant(radio::Slot slot, uint8_t firstSubchannel, radio::Slot periodSlots)
{
    m_slot = slot;
    m_firstSubchannel = firstSubchannel;
    m_periodSlots = periodSlots;
}

std::optional<Choice>
GrantedSelection::Select(sidelink::SensingView& view)
{
    const sidelink::Need& need = view.GetNeed();
    const sidelink::SensingMemory::Request& window = need.window;
    PoolNetDevice& terminal = view.GetTerminal();
    if (need.isRepeat || need.priority == radio::CONTROL_PRIORITY)
    {
        return terminal.GetStandardSelection().Select(view);
    }
    // Each choice is for one packet, so that a new grant holds from the next.
    if (HasGrant())
    {
        const radio::Slot wait =
            ((m_slot - window.firstSlot) % m_periodSlots + m_periodSlots) % m_periodSlots;
        const auto first =
            std::min<uint8_t>(m_firstSubchannel, window.poolSubchannels - window.subchannels);
        const Choice granted{.resource = {window.firstSlot + wait, first, window.subchannels},
                             .uses = 1,
                             .reservesOn = window.ownPeriodSlots % m_periodSlots == 0};
        if (terminal.FindFault(need, granted).empty())
        {
            return granted;
        }
    }
    std::optional<Choice> choice = Take(m_ownUsesLeft > 0 ? view.FindKept() : std::nullopt);
    if (!choice || !terminal.FindFault(need, *choice).empty())
    {
        choice = terminal.GetStandardSelection().Select(view);
        m_ownUsesLeft =
            window.ownPeriodSlots > 0 ? terminal.GetChoices().GetInteger(5, 15) : m_ownUsesLeft;
    }
    if (choice && window.ownPeriodSlots > 0)
    {
        choice->uses = 1;
        choice->reservesOn = --m_ownUsesLeft > 0;
    }
    return choice;
}

} // namespace ns3
