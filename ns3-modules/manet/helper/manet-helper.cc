#include "manet-helper.h"

#include "ns3/manet-routing.h"

namespace ns3
{

ManetHelper::ManetHelper(const Ipv4RoutingHelper& protocol)
    : m_protocol(protocol.Copy())
{
}

ManetHelper*
ManetHelper::Copy() const
{
    return new ManetHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
ManetHelper::Create(Ptr<Node> node) const
{
    return CreateObject<ManetRouting>(m_protocol->Create(node), false);
}

void
ManetHelper::Adopt(Ptr<Node> node)
{
    const auto ip = node->GetObject<Ipv4>();
    const Ptr<Ipv4RoutingProtocol> found = ip->GetRoutingProtocol();
    if (!DynamicCast<ManetRouting>(found) && !DynamicCast<Ipv4StaticRouting>(found))
    {
        ip->SetRoutingProtocol(CreateObject<ManetRouting>(found, true));
    }
}

void
ManetHelper::GiveUpWaiting(Ptr<Node> node)
{
    if (const auto routing =
            DynamicCast<ManetRouting>(node->GetObject<Ipv4>()->GetRoutingProtocol()))
    {
        routing->GiveUpWaiting();
    }
}

} // namespace ns3
