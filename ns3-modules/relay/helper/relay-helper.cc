#include "relay-helper.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/sidelink-radio.h"

namespace ns3
{
namespace
{
constexpr uint16_t IP_MTU_BYTES = 8900; // Leaves the radios room for the relay header

void
InstallIp(Ptr<RelayEndpoint> device, const Ipv4RoutingHelper& routing = Ipv4StaticRoutingHelper())
{
    device->SetMtu(IP_MTU_BYTES);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(device->GetNode());
    device->GetNode()->GetObject<Ipv4>()->AddInterface(device);
    device->JoinIp();
}

void
SetIpAddress(Ptr<RelayEndpoint> device)
{
    const auto ip = device->GetNode()->GetObject<Ipv4>();
    const uint32_t interface = ip->GetInterfaceForDevice(device);
    if (ip->GetNAddresses(interface) > 0)
    {
        ip->SetDown(interface);
        ip->RemoveAddress(interface, 0);
    }
    ip->AddAddress(interface, {relay::IpOf(device->GetId()), Ipv4Mask("/8")});
    ip->SetUp(interface);
}
} // namespace

RelayHelper::RelayHelper(Ptr<PropagationLossModel> loss, Ptr<V2vRadio> v2vRadio)
    : m_sidelink(v2vRadio ? v2vRadio : Ptr<V2vRadio>(CreateObject<SidelinkRadio>())),
      m_uu(loss),
      m_routing(std::make_shared<Ipv4StaticRoutingHelper>())
{
    m_sidelink->GetChannel()->SetPropagationLossModel(loss);
    m_gateway->Install(CreateObject<Node>(), m_uu.GetChannel());
    InstallIp(m_gateway);
    SetIpAddress(m_gateway);
}

void
RelayHelper::SetRouting(const Ipv4RoutingHelper& routing)
{
    m_routing.reset(routing.Copy());
}

V2vRadio&
RelayHelper::GetSidelink()
{
    return *m_sidelink;
}

UuHelper&
RelayHelper::GetUu()
{
    return m_uu;
}

Ptr<RelayGatewayNetDevice>
RelayHelper::GetGateway() const
{
    return m_gateway;
}

Ptr<UuBaseStationNetDevice>
RelayHelper::InstallBaseStation(Ptr<Node> node) const
{
    const auto cell = m_uu.InstallBaseStation(node);
    m_gateway->AddBaseStation(cell);
    return cell;
}

Ptr<RelayHostNetDevice>
RelayHelper::InstallHost(Ptr<UuBaseStationNetDevice> cell) const
{
    return InstallHostOver(cell);
}

std::pair<Ptr<RelayHostNetDevice>, Ptr<RadioNetDevice>>
RelayHelper::InstallRoadsideUnit(Ptr<Node> node)
{
    const Ptr<RadioNetDevice> radio = m_sidelink->Install(node);
    radio->SetAddress(relay::MacOf(relay::FIRST_ROADSIDE_UNIT + m_roadsideUnits++));
    return {InstallHostOver(radio), radio};
}

Ptr<RelayHostNetDevice>
RelayHelper::InstallHostOver(Ptr<PlainNetDevice> radio) const
{
    const auto host = CreateObject<RelayHostNetDevice>();
    host->Install(radio, PeekPointer(m_gateway));
    if (host->GetSidelink())
    {
        InstallIp(host, *m_routing);
    }
    else
    {
        InstallIp(host);
    }
    SetIpAddress(host);
    return host;
}

Ptr<RelayNetDevice>
RelayHelper::InstallVehicle(Ptr<Node> node) const
{
    const auto sidelink = m_sidelink->Install(node);
    const auto terminal = m_uu.InstallTerminal(node);
    const auto device = CreateObject<RelayNetDevice>();
    device->Install(sidelink, terminal);
    InstallIp(device, *m_routing);
    return device;
}

void
RelayHelper::SwitchOn(Ptr<RelayNetDevice> device, relay::StationId id)
{
    device->SwitchOn(id);
    SetIpAddress(device);
}

} // namespace ns3
