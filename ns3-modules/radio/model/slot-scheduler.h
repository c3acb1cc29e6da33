#ifndef SLOT_SCHEDULER_H
#define SLOT_SCHEDULER_H

#include "ns3/scheduler.h"

#include <array>
#include <vector>

namespace ns3
{

/**
 * An event queue for many events in the near future: a list for each slot of the next half second,
 * which is sorted only when its turn comes. The order is that of any other scheduler.
 */
class SlotScheduler : public Scheduler
{
  public:
    static TypeId GetTypeId();

    void Insert(const Event& event) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& event) override;

  private:
    static constexpr int SLOT_BITS = 19; ///< 524 µs
    static constexpr uint64_t SLOTS = 1024;

    static uint64_t SlotOf(const Event& event)
    {
        return event.key.m_ts >> SLOT_BITS;
    }

    /// Moves on to the first slot with an event, if the current one has none.
    void Advance() const;

    bool IsLateNext() const
    {
        return !m_late.empty() && (m_current.empty() || m_late.front() < m_current.back());
    }

    mutable uint64_t m_slot{0};
    mutable std::vector<Event> m_current; ///< What m_slot had when its turn came, the latest first
    std::vector<Event> m_late;            ///< A heap, of what was added to it since
    mutable std::array<std::vector<Event>, SLOTS> m_near;
    mutable size_t m_nearCount{0};
    mutable std::vector<Event> m_far; ///< A heap, of what was too far ahead for m_near
};

} // namespace ns3

#endif
