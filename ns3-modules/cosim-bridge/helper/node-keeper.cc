#include "node-keeper.h"

#include "station-applications.h"

#include "ns3/object-map.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::bridge
{
namespace
{
template <typename Protocol>
std::set<Ptr<Socket>>
ListSockets(Ptr<Node> node)
{
    std::set<Ptr<Socket>> sockets;
    if (const auto protocol = node->GetObject<Protocol>())
    {
        ObjectMapValue listed;
        protocol->GetAttribute("SocketList", listed);
        for (auto socket = listed.Begin(); socket != listed.End(); ++socket)
        {
            sockets.insert(DynamicCast<Socket>(socket->second));
        }
    }
    return sockets;
}
} // namespace

NodeKeeper::Fittings
NodeKeeper::List(Ptr<Node> node)
{
    size_t count = 0;
    for (auto parts = node->GetAggregateIterator(); parts.HasNext(); parts.Next())
    {
        ++count;
    }
    return {node->GetNDevices(), count, ListSockets<UdpL4Protocol>(node)};
}

void
NodeKeeper::NoteBare(Ptr<Node> node)
{
    m_bare[node->GetId()] = List(node);
}

bool
NodeKeeper::Clear(Ptr<Node> node)
{
    const Fittings bare = std::move(m_bare.extract(node->GetId()).mapped());
    const Fittings now = List(node);
    if (now.devices != bare.devices || now.parts != bare.parts ||
        !ListSockets<TcpL4Protocol>(node).empty())
    {
        return false;
    }
    RemoveApplications(node);
    for (const Ptr<Socket>& socket : ListSockets<UdpL4Protocol>(node))
    {
        if (!bare.sockets.contains(socket))
        {
            socket->Close();
        }
    }
    return true;
}

} // namespace ns3::bridge
