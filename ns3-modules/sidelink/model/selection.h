#ifndef SELECTION_H
#define SELECTION_H

#include "ns3/sensing-memory.h"
#include "reservation-log.h"

#include <optional>

namespace ns3::sidelink
{

/**
 * One choice of a resource. Sensing a reservation costs links, so it senses only as many as it
 * takes to draw from the same candidates as if it had sensed them all.
 */
class Selection
{
  public:
    /// Gives the RSRP in dBm, if the terminal heard the reservation.
    using Sensor = std::function<std::optional<double>(const LoggedReservation&)>;

    /// The log must not change meanwhile.
    Selection(const SensingMemory& memory,
              SensingMemory::Request request,
              const ReservationLog& log,
              const radio::Disc& reach,
              Sensor sensor);

    /// All that bear on the window.
    std::vector<SensingMemory::Reservation> ListSensed();
    std::vector<Resource> FindCandidates();
    std::optional<Resource> Draw(UniformRandomVariable& random);

  private:
    /// The candidates, numbered slot by slot.
    struct Window
    {
        struct Row
        {
            radio::Slot slot;
            uint32_t claimed; ///< A bit for each subchannel that may be reserved
        };

        std::vector<Row> slots;
        uint32_t starts{0}; ///< The candidates of each slot
        double lacking{0};  ///< Free ones besides the unclaimed, for the threshold to stay
    };

    /// Calls visit(reservations) for each slot that a use of this one of the window would meet.
    template <typename Visitor>
    void ForEachMeeting(radio::Slot slot, Visitor visit) const;

    /// Whether any reservation meets the window more than once.
    bool HasRecurringClaim() const;

    std::optional<double> Sense(const LoggedReservation& logged) const;
    bool IsFree(const Resource& resource) const;
    uint32_t FindClaimedInReach(radio::Slot slot) const;

    void ListWindow(Window& window) const;
    Resource GetResource(size_t candidate, const Window& window) const;
    bool HasEnoughFree(Window& window) const;

    /// Nothing if too few are free, and the threshold has to rise.
    std::optional<Resource> DrawFree(UniformRandomVariable& random);

    const SensingMemory& m_memory;
    SensingMemory::Request m_request;
    const ReservationLog& m_log;
    radio::Disc m_reach;
    Sensor m_sensor;
    uint64_t m_number;
};

} // namespace ns3::sidelink

#endif
