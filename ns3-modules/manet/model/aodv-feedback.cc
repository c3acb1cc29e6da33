#include "aodv-feedback.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-routing-helper.h"

namespace ns3::manet
{
namespace
{
// What AODV's own list of neighbours calls is private. Access is not checked in an explicit
// instantiation.
void BreakLink(aodv::RoutingProtocol& protocol, Ipv4Address neighbour);

template <void (aodv::RoutingProtocol::*BREAK)(Ipv4Address)>
struct Breaker
{
    friend void BreakLink(aodv::RoutingProtocol& protocol, Ipv4Address neighbour)
    {
        (protocol.*BREAK)(neighbour);
    }
};

template struct Breaker<&aodv::RoutingProtocol::SendRerrWhenBreaksLinkToNextHop>;
} // namespace

void
TellAodvOfBrokenLinks(Ptr<Ipv4RoutingProtocol> protocol, Ptr<StationNetDevice> device)
{
    auto* aodv = PeekPointer(Ipv4RoutingHelper::GetRouting<aodv::RoutingProtocol>(protocol));
    if (!aodv)
    {
        return;
    }
    const Callback<void, Ptr<const Packet>, DropReason> tell(
        [aodv, id = device->GetId()](Ptr<const Packet> frame, DropReason reason) {
            if (StationHeader header; IsUnanswered(reason) && frame->PeekHeader(header) &&
                                      header.type == StationHeader::Type::DATA)
            {
                // Later, because the radio is in the middle of its own work.
                Simulator::ScheduleNow([aodv, next = header.GetHopAfter(id)] {
                    BreakLink(*aodv, station::IpOf(next));
                });
            }
        });
    device->TraceConnectWithoutContext("Drop", tell);
    device->GetSidelink()->TraceConnectWithoutContext("Drop", tell);
}

} // namespace ns3::manet
