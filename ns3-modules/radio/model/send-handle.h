#ifndef SEND_HANDLE_H
#define SEND_HANDLE_H

#include "traffic-tag.h"

#include "ns3/node.h"
#include "ns3/packet.h"

namespace ns3
{

/// Gives a packet its priority and its lifetime, and can take it back. Make it before sending.
class SendHandle
{
  public:
    /**
     * @param priority from 2, which goes first, to 8
     * @param lifetime how long it may wait in a radio's queue; zero for the radio's PacketLifetime
     */
    SendHandle(Ptr<Node> sender,
               Ptr<Packet> packet,
               uint8_t priority = radio::DATA_PRIORITY,
               Time lifetime = Time());

    /// @return false if it is too late: the packet has been on the air, or has been dropped
    bool Withdraw() const;

    /// The same by the packet's uid, which its copies share.
    static bool Withdraw(const Node& sender, uint64_t uid);

  private:
    Ptr<Node> m_sender;
    uint64_t m_uid;
};

} // namespace ns3

#endif
