#ifndef PC5_LINKS_H
#define PC5_LINKS_H

#include "station-address.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <functional>
#include <map>

namespace ns3::station
{

/**
 * One station's unicast links. A frame waits until its link has been established and secured
 * (TS 23.304 6.4.3.1, TS 24.554 7.2.2) and its bearer configured (TS 38.331 5.8.9.1).
 */
class Pc5Links
{
  public:
    struct Host
    {
        std::function<void(Ptr<Packet> payload, StationId peer)> sendSetup;
        std::function<bool(Ptr<Packet> frame, StationId peer)> sendFrame;
        std::function<void(Ptr<Packet> frame)> giveUp; ///< The peer did not answer in time
    };

    Pc5Links(Host host, Time timeout, Time idleTime);

    bool Send(Ptr<Packet> frame, StationId peer);

    /// Null unless a frame with this uid is waiting.
    Ptr<Packet> Remove(uint64_t uid);

    /// Sets the link up ahead of its first frame, or keeps it.
    void Prepare(StationId peer);

    void ReceiveSetup(const Packet& payload, StationId peer);

    /// A unicast came from it, so the link is there.
    void NoteHeard(StationId peer);

    /// Forgets every link. @return the frames that were waiting
    std::vector<Ptr<Packet>> Reset();

  private:
    struct Attempt
    {
        EventId timeout;
        std::vector<Ptr<Packet>> waiting;
    };

    /// Null if the link is up. That counts as a use of it.
    Attempt* Require(StationId peer);
    void SendStep(uint8_t step, StationId peer) const;

    Host m_host;
    Time m_timeout;
    Time m_idleTime;
    std::vector<std::pair<StationId, Time>> m_upUntil; ///< They are few
    std::map<StationId, Attempt> m_attempts;
    uint32_t m_resets{0}; ///< A radio may serve another vehicle by the time a timer ends
};

} // namespace ns3::station

#endif
