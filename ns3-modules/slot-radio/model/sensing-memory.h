#ifndef SENSING_MEMORY_H
#define SENSING_MEMORY_H

#include "sidelink-resource.h"

#include <deque>
#include <functional>
#include <span>
#include <vector>

namespace ns3::sidelink
{

/// What a terminal has sensed, and the candidates that follow from it (TS 38.214 8.1.4).
class SensingMemory
{
  public:
    struct Request
    {
        radio::Slot now;
        radio::Slot firstSlot;
        radio::Slot lastSlot;
        uint8_t subchannels;
        uint8_t poolSubchannels;
        uint8_t subchannelStep{1};      ///< Candidates start at its multiples
        radio::Slot ownPeriodSlots{0};  ///< 0 for a resource that is used once
        radio::Slot poolPeriodSlots{0}; ///< The reservation interval that others may be using
        double rsrpThresholdDbm;
        double leastShare;                         ///< X
        std::function<bool(radio::Slot)> isUsable; ///< False where the terminal already sends
    };

    struct Reservation
    {
        radio::Slot heardIn;
        Resource resource; ///< With a period, that of the transmission itself
        radio::Slot periodSlots;
        double rsrpDbm;
    };

    void NoteHeard(const Resource& resource, const Announcement& announcement, double rsrpDbm);
    void NoteDeaf(radio::Slot slot);
    void ForgetBefore(radio::Slot slot);

    bool KnowsNoReservation() const
    {
        return m_periodic.empty() && m_retransmissions.empty();
    }

    /// @param sensed reservations besides those that were noted
    std::vector<Resource> FindCandidates(const Request& request,
                                         std::span<const Reservation> sensed = {}) const;

    /// By slot of the window: whether it follows one in which the terminal could not listen.
    std::vector<bool> MapUnheardSlots(const Request& request) const;

    /// The strongest reservation on each subchannel of each slot of the window, or −∞.
    std::vector<double> MapReservations(const Request& request,
                                        std::span<const Reservation> sensed) const;

  private:
    std::deque<Reservation> m_periodic;
    std::deque<Reservation> m_retransmissions;
    std::deque<radio::Slot> m_deafSlots;
};

} // namespace ns3::sidelink

#endif
