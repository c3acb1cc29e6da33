#ifndef MANET_ROUTING_H
#define MANET_ROUTING_H

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/station-net-device.h"

#include <map>

namespace ns3
{

/**
 * Gives a MANET protocol the unicasts between vehicles and roadside units, and keeps the cloud, the
 * base stations and broadcasts from it. It sees to it that each packet has an end: one that
 * finds no route is dropped by the device, and one that waits for a route has begun.
 *
 * It is a list, so that Ipv4RoutingHelper::GetRouting finds the protocol.
 */
class ManetRouting : public Ipv4ListRouting
{
  public:
    static TypeId GetTypeId();

    /// @param hasIpv4 whether the protocol has been given its stack already
    ManetRouting(Ptr<Ipv4RoutingProtocol> protocol, bool hasIpv4);

    /// The packets that the protocol still holds have found no route.
    void GiveUpWaiting();

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> outgoing,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> incoming,
                    const UnicastForwardCallback& forward,
                    const MulticastForwardCallback& forwardToGroup,
                    const LocalDeliverCallback& deliver,
                    const ErrorCallback& fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

  private:
    void DoDispose() override;

    /// Starts the protocol, if that interface is the V2V one. It takes the ports opened since.
    void Start(uint32_t interface, const std::set<uint16_t>& portsBefore);
    std::set<uint16_t> ListPorts() const;
    bool IsForProtocol(Ipv4Address destination) const;

    Ptr<Ipv4RoutingProtocol> m_protocol;
    Ptr<Ipv4StaticRouting> m_direct{CreateObject<Ipv4StaticRouting>()};
    bool m_hasIpv4;
    Ptr<Ipv4> m_ip;
    Ptr<StationNetDevice> m_device;
    std::map<uint64_t, std::function<void()>> m_waiting; ///< How to drop each, in their order
    uint64_t m_lastWaiting{0};
};

} // namespace ns3

#endif
