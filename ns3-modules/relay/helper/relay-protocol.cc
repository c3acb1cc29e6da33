#include "relay-protocol.h"

#include "ns3/relay-gateway-net-device.h"
#include "ns3/relay-net-device.h"

namespace ns3
{

using namespace relay;

namespace
{

// Places among a vehicle's phases.
constexpr int UPLINK_PHASE = 1;
constexpr int DOWNLINK_PHASE = 2;
constexpr int REMEMBERED_FOR_S = 2; // An order for a vehicle that has left may yet be given

} // namespace

RelayProtocol::RelayProtocol(PacketNetwork& network,
                             uint32_t payloadBytes,
                             double uplinkHz,
                             double downlinkHz,
                             Time lifetime)
    : m_network(network),
      m_payloadBytes(payloadBytes),
      m_uplinkHz(uplinkHz),
      m_downlinkHz(downlinkHz),
      m_lifetime(lifetime),
      m_cloudInlet(SteadyFlow::Open(network.GetHelper().GetCloud()))
{
    network.Add(this);
}

void
RelayProtocol::Equip(Ptr<VehicleNetDevice> device)
{
    m_inlets[device] = SteadyFlow::Open(device);
}

void
RelayProtocol::Enter(Ptr<VehicleNetDevice> device)
{
    const StationId id = device->GetId();
    m_present[id].device = device;
    StartFlow(id, true, m_payloadBytes, m_uplinkHz, m_network.DrawPhase(id, UPLINK_PHASE));
    StartFlow(id, false, m_payloadBytes, m_downlinkHz, m_network.DrawPhase(id, DOWNLINK_PHASE));
}

void
RelayProtocol::AddStream(StationId vehicle, uint32_t payloadBytes, double rateHz)
{
    constexpr int LAST_STREAM = PacketNetwork::STREAMS_PER_STATION - 1;
    StartFlow(vehicle, true, payloadBytes, rateHz, m_network.DrawPhase(vehicle, 0, LAST_STREAM));
}

void
RelayProtocol::StartFlow(StationId vehicle,
                         bool isUplink,
                         uint32_t bytes,
                         double rateHz,
                         double phase)
{
    if (rateHz > 0)
    {
        auto& [device, flows] = m_present.at(vehicle);
        const Time period = Seconds(1 / rateHz);
        const Time earliest = std::max(m_network.GetOrigin(), Simulator::Now());
        flows.emplace_back(isUplink ? m_inlets.at(device) : m_cloudInlet,
                           isUplink ? CLOUD : vehicle,
                           bytes,
                           m_network.GetFirstInstant(period * phase, period, earliest),
                           period,
                           m_lifetime);
    }
}

void
RelayProtocol::Leave(StationId id)
{
    if (m_present.erase(id) > 0)
    {
        Simulator::Schedule(Seconds(REMEMBERED_FOR_S),
                            &RelayGatewayNetDevice::Forget,
                            StaticCast<RelayGatewayNetDevice>(m_cloudInlet.device),
                            id);
    }
}

std::vector<StationId>
RelayProtocol::ListPathsInUse() const
{
    std::vector<StationId> routes;
    for (const auto& [id, vehicle] : m_present)
    {
        Route route = StaticCast<RelayNetDevice>(vehicle.device)->GetDataRoute();
        route.back() = m_network.GetCell(route[route.size() - 2]);
        routes.push_back(route.size());
        routes.insert(routes.end(), route.begin(), route.end());
    }
    return routes;
}

std::vector<StationId>
RelayProtocol::ListDiscoverers() const
{
    std::vector<StationId> vehicles;
    for (const auto& [id, vehicle] : m_present)
    {
        if (StaticCast<RelayNetDevice>(vehicle.device)->IsDataRouteDiscovered())
        {
            vehicles.push_back(id);
        }
    }
    return vehicles;
}

} // namespace ns3
