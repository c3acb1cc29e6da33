#ifndef CLOUD_NET_DEVICE_H
#define CLOUD_NET_DEVICE_H

#include "fixed-net-device.h"

#include "ns3/uu-radio.h"

#include <unordered_map>

namespace ns3
{

/**
 * The cloud's IP interface, with the core network and a lossless backhaul to each base station. A
 * packet goes down through its vehicle's cell, unless it has a RouteTag.
 */
class CloudNetDevice : public StationNetDevice
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<Node> node, Ptr<UuRadio> uu);

    /// Connects a base station, and gives it the next id from FIRST_BASE_STATION on.
    void AddBaseStation(Ptr<RadioNetDevice> cell);
    void AddHost(Ptr<FixedNetDevice> host);

    /// Takes a frame over the backhaul, from the cloud or a base station to any station.
    void Carry(Ptr<Packet> frame, station::StationId from, station::StationId to);

    /// As the vehicle last measured it, which its base station knows; minus infinity without one.
    double GetCellStrengthDbm(station::StationId vehicle) const;
    Time GetBackhaulDelay() const;

  protected:
    void DoDispose() override;
    RadioNetDevice* FindCell(station::StationId vehicle) const;

    /// The reverse of the way that a packet to a vehicle is to take.
    virtual station::Route FindUplinkRoute(const Request& request) const;

    /// For each packet that reaches the cloud.
    virtual void NoteUplink(const StationHeader& header)
    {
    }

  private:
    bool Dispatch(Ptr<Packet> packet, const Request& request) override;
    void SendFromCell(Ptr<Packet> frame, station::StationId vehicle);
    void ReceiveAtCell(Ptr<NetDevice> cell,
                       Ptr<const Packet> frame,
                       uint16_t protocol,
                       const Address& from,
                       const Address& to,
                       PacketType packetType);
    void Receive(Ptr<Packet> frame);

    Ptr<UuRadio> m_uu;
    std::vector<Ptr<RadioNetDevice>> m_cells;
    std::unordered_map<station::StationId, Ptr<FixedNetDevice>> m_hosts;
    Time m_backhaulDelay;
};

} // namespace ns3

#endif
