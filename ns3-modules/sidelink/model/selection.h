#ifndef SELECTION_H
#define SELECTION_H

#include "reservation-log.h"
#include "resource-selector.h"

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

    Selection(const ResourceSelector& selector, ResourceSelector::Request request, Sensor sensor);

    /// Takes those that a use of the window could meet. The log must not change meanwhile.
    void Consider(const ReservationLog& log);

    std::vector<Resource> FindCandidates();
    std::optional<Resource> Draw(UniformRandomVariable& random);

  private:
    struct Claim
    {
        radio::Slot slot; ///< Of the window
        const LoggedReservation* logged;
        bool isSensed{false};
        std::optional<double> rsrpDbm{};
    };

    std::optional<double> Sense(Claim& claim) const;
    bool IsFree(const Resource& resource);

    /// Nothing if too few are free, and the threshold has to rise.
    std::optional<Resource> DrawFree(UniformRandomVariable& random);

    const ResourceSelector& m_selector;
    ResourceSelector::Request m_request;
    Sensor m_sensor;
    std::vector<Claim> m_claims;
    bool m_hasRecurringClaim{false}; ///< One that meets the window more than once
};

} // namespace ns3::sidelink

#endif
