#ifndef RELAY_PROTOCOL_H
#define RELAY_PROTOCOL_H

#include "ns3/packet-network.h"
#include "ns3/steady-flow.h"

#include <list>

namespace ns3
{

/**
 * Runs the service between each vehicle and the cloud, and tells which paths it takes. The
 * network's interfaces must be a RelayNetDevice and a RelayGatewayNetDevice.
 */
class RelayProtocol : public FleetProtocol
{
  public:
    RelayProtocol(PacketNetwork& network,
                  uint32_t payloadBytes,
                  double uplinkHz,
                  double downlinkHz,
                  Time lifetime);

    /// A further flow of the service, from a vehicle that is there to the cloud.
    void AddStream(station::StationId vehicle, uint32_t payloadBytes, double rateHz);

    /**
     * For each vehicle that is there, in the order of their ids: the length, then the stations that
     * its data would cross now. The last is the base station that serves the one before, or NOBODY.
     */
    std::vector<station::StationId> ListPathsInUse() const;

    /// The vehicles whose path leads through a relay that they found by themselves.
    std::vector<station::StationId> ListDiscoverers() const;

  private:
    struct Vehicle
    {
        Ptr<VehicleNetDevice> device;
        std::list<SteadyFlow> flows;
    };

    void Equip(Ptr<VehicleNetDevice> device) override;
    void Enter(Ptr<VehicleNetDevice> device) override;
    void Leave(station::StationId id) override;
    void StartFlow(station::StationId vehicle,
                   bool isUplink,
                   uint32_t bytes,
                   double rateHz,
                   double phase);

    PacketNetwork& m_network;
    uint32_t m_payloadBytes;
    double m_uplinkHz;
    double m_downlinkHz;
    Time m_lifetime; ///< Of a packet in each queue
    SteadyFlow::Inlet m_cloudInlet;
    std::map<Ptr<VehicleNetDevice>, SteadyFlow::Inlet> m_inlets;
    std::map<station::StationId, Vehicle> m_present;
};

} // namespace ns3

#endif
