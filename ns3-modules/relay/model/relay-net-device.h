#ifndef RELAY_NET_DEVICE_H
#define RELAY_NET_DEVICE_H

#include "relay-endpoint.h"
#include "relay-finder.h"
#include "route-schedule.h"

#include "ns3/sidelink-net-device.h"
#include "ns3/uu-terminal-net-device.h"

namespace ns3
{

/**
 * A vehicle's one IP interface, over its two radios. It also forwards for others.
 *
 * Data for the cloud takes the scheduled route, or else the direct link. Control takes the direct
 * link, or a neighbour when there is no coverage. A packet for another vehicle, or with a time to
 * live of 1, goes one hop.
 */
class RelayNetDevice : public RelayEndpoint
{
  public:
    static TypeId GetTypeId();

    RelayNetDevice();

    /// Adds the device to the radios' node. All three are off until SwitchOn.
    void Install(Ptr<SidelinkNetDevice> sidelink, Ptr<UuTerminalNetDevice> terminal);

    void SwitchOn(relay::StationId id);
    void SwitchOff();

    /// @return the number of streams used, the radios' included
    int64_t AssignStreams(int64_t stream);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

    relay::RouteSchedule& GetSchedule();
    relay::Route GetDataRoute() const;

    Ptr<SidelinkNetDevice> GetSidelink() const;
    Ptr<UuTerminalNetDevice> GetTerminal() const;

  private:
    void DoDispose() override;
    void Receive(Ptr<NetDevice> radio,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 PacketType packetType);
    bool Forward(Ptr<Packet> payload, const RelayHeader& header);
    bool SendControl(Ptr<Packet> packet);
    void Broadcast(const RelayHeader& header);
    void ReleaseHeld();

    Ptr<SidelinkNetDevice> m_sidelink;
    Ptr<UuTerminalNetDevice> m_terminal;
    relay::RouteSchedule m_schedule;
    relay::RelayFinder m_finder;
    std::vector<Ptr<Packet>> m_held; ///< Control packets that wait for the finder
};

} // namespace ns3

#endif
