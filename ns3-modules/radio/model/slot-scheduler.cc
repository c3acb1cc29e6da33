#include "slot-scheduler.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(SlotScheduler);

namespace
{
constexpr auto IS_LATER = [](const Scheduler::Event& a, const Scheduler::Event& b) {
    return b < a;
};

void
Push(std::vector<Scheduler::Event>& heap, const Scheduler::Event& event)
{
    heap.push_back(event);
    std::ranges::push_heap(heap, IS_LATER);
}

Scheduler::Event
Pop(std::vector<Scheduler::Event>& heap)
{
    std::ranges::pop_heap(heap, IS_LATER);
    const Scheduler::Event first = heap.back();
    heap.pop_back();
    return first;
}
} // namespace

TypeId
SlotScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::SlotScheduler")
                            .SetParent<Scheduler>()
                            .SetGroupName("Radio")
                            .AddConstructor<SlotScheduler>();
    return tid;
}

void
SlotScheduler::Insert(const Event& event)
{
    const uint64_t slot = SlotOf(event);
    if (slot > m_slot && slot - m_slot < SLOTS)
    {
        m_near[slot % SLOTS].reserve(32);
        m_near[slot % SLOTS].push_back(event);
        ++m_nearCount;
    }
    else
    {
        Push(slot <= m_slot ? m_late : m_far, event);
    }
}

bool
SlotScheduler::IsEmpty() const
{
    return m_current.empty() && m_late.empty() && m_nearCount == 0 && m_far.empty();
}

void
SlotScheduler::Advance() const
{
    while (m_current.empty() && m_late.empty())
    {
        m_slot = m_nearCount > 0 ? m_slot + 1 : SlotOf(m_far.front());
        // A burst's memory is not left behind in every slot that has had one.
        m_current = std::move(m_near[m_slot % SLOTS]);
        m_nearCount -= m_current.size();
        while (!m_far.empty() && SlotOf(m_far.front()) == m_slot)
        {
            m_current.push_back(Pop(m_far));
        }
        std::ranges::sort(m_current, IS_LATER);
    }
}

Scheduler::Event
SlotScheduler::PeekNext() const
{
    Advance();
    return IsLateNext() ? m_late.front() : m_current.back();
}

Scheduler::Event
SlotScheduler::RemoveNext()
{
    Advance();
    if (IsLateNext())
    {
        return Pop(m_late);
    }
    const Event next = m_current.back();
    m_current.pop_back();
    if (!m_current.empty())
    {
        __builtin_prefetch(m_current.back().impl); // It was made long ago, and has left the cache
    }
    return next;
}

void
SlotScheduler::Remove(const Event& event)
{
    const auto isIt = [&](const Event& other) { return other.key.m_uid == event.key.m_uid; };
    if (std::erase_if(m_near[SlotOf(event) % SLOTS], isIt) > 0)
    {
        --m_nearCount;
        return;
    }
    if (std::erase_if(m_current, isIt) > 0)
    {
        return;
    }
    std::vector<Event>& heap = SlotOf(event) <= m_slot ? m_late : m_far;
    std::erase_if(heap, isIt);
    std::ranges::make_heap(heap, IS_LATER);
}

} // namespace ns3
