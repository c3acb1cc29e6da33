#ifndef ROUTE_SCHEDULE_H
#define ROUTE_SCHEDULE_H

#include "ns3/station-address.h"

#include "ns3/nstime.h"

#include <deque>

namespace ns3::relay
{

using namespace station;

/// The routes that one vehicle's data takes to the cloud, now and next.
class RouteSchedule
{
  public:
    /// A route replaces those that start before it. One that comes out of order is ignored.
    void Add(const Route& route,
             Time from,
             Time until,
             const Route& backup = {},
             uint8_t keepOneIn = 1);

    /// Null when none is in force.
    const Route* GetCurrent() const;

    /// For when that route cannot be used. Null if it has none.
    const Route* GetBackup() const;

    /// Of so many periodic packets the vehicle is to send one.
    uint8_t GetKeepOneIn() const;

  private:
    struct Entry
    {
        Route route;
        Time from;
        Time until;
        Route backup;
        uint8_t keepOneIn;
    };

    const Entry* FindCurrent() const;

    std::deque<Entry> m_entries;
};

} // namespace ns3::relay

#endif
