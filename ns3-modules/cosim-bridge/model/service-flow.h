#ifndef SERVICE_FLOW_H
#define SERVICE_FLOW_H

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/relay-address.h"
#include "ns3/socket.h"

namespace ns3
{

/// One direction of one vehicle's service: UDP packets of one size at a steady rate.
class ServiceFlow
{
  public:
    static constexpr uint16_t PORT = 50401;

    /// The socket that a node's flows send from. It takes and discards what they are sent.
    static Ptr<Socket> Open(Ptr<Node> node);

    ServiceFlow(Ptr<Socket> socket,
                relay::StationId to,
                uint32_t payloadBytes,
                Time firstAt,
                Time period);
    ~ServiceFlow();
    ServiceFlow(const ServiceFlow&) = delete;
    ServiceFlow& operator=(const ServiceFlow&) = delete;

  private:
    void Send();

    Ptr<Socket> m_socket;
    relay::StationId m_to;
    uint32_t m_payloadBytes;
    Time m_period;
    EventId m_next;
};

} // namespace ns3

#endif
