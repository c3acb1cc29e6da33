#ifndef STEADY_FLOW_H
#define STEADY_FLOW_H

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/socket.h"
#include "ns3/station-net-device.h"
#include "ns3/traffic-tag.h"

namespace ns3
{

/// One direction of one vehicle's service: UDP packets of one size at a steady rate.
class SteadyFlow
{
  public:
    static constexpr uint16_t PORT = 50401;

    /// Where a station's flows go in.
    struct Inlet
    {
        Ptr<Socket> socket;
        Ptr<StationNetDevice> device;
    };

    /// It also takes and discards what the station is sent.
    static Inlet Open(Ptr<StationNetDevice> device);

    SteadyFlow(const Inlet& inlet,
               station::StationId to,
               uint32_t payloadBytes,
               Time firstAt,
               Time period,
               Time lifetime);
    ~SteadyFlow();
    SteadyFlow(const SteadyFlow&) = delete;
    SteadyFlow& operator=(const SteadyFlow&) = delete;

  private:
    void Send();

    Inlet m_inlet;
    station::StationId m_to;
    uint32_t m_payloadBytes;
    Time m_period;
    TrafficTag m_traffic;
    EventId m_next;
};

} // namespace ns3

#endif
