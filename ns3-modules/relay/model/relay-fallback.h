#ifndef RELAY_FALLBACK_H
#define RELAY_FALLBACK_H

#include "ns3/station-address.h"

#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <map>

namespace ns3::relay
{

using namespace station;

/// What a vehicle that falls back on board knows of its neighbours, and of a packet's chances.
class Fallback
{
  public:
    void NoteSent(StationId neighbour);

    /// The neighbour did not acknowledge a packet. @return the share that it has lately failed to
    double NoteFailure(StationId neighbour);

    /// It is avoided for a while.
    void NoteBroken(StationId neighbour);
    bool IsBroken(StationId neighbour) const;

    /// Counts from the packet's first failure, so that none goes round for ever.
    static bool IsWorthAnotherTry(Packet& payload);
    static bool HasFailedBefore(const Packet& payload);

    /// `behind` ends where `onward` starts. Empty if the whole has a loop or is too long.
    static Route Join(const Route& behind, const Route& onward);

  private:
    /// Counts that fade with their age.
    struct Tally
    {
        double sent{0};
        double failed{0};
        Time at;
    };

    Tally& GetTally(StationId neighbour);

    std::map<StationId, Tally> m_tallies;
    std::map<StationId, Time> m_brokenUntil;
};

} // namespace ns3::relay

#endif
