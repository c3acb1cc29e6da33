#ifndef VEHICLE_NET_DEVICE_H
#define VEHICLE_NET_DEVICE_H

#include "station-net-device.h"

#include "ns3/uu-radio.h"

namespace ns3
{

/**
 * A vehicle's IP interface, over its two radios. A packet for the cloud or a base station goes to
 * its cell, and any other one hop on the V2V radio. One with a RouteTag takes that route.
 */
class VehicleNetDevice : public StationNetDevice
{
  public:
    static TypeId GetTypeId();

    /// Adds the device to the radios' node. All three are off until SwitchOn.
    virtual void Install(Ptr<RadioNetDevice> sidelink, Ptr<UuRadio> uu);
    void SwitchOn(station::StationId id);
    virtual void SwitchOff();

    /// @return the number of streams used, the radios' included. The first is for a subclass
    virtual int64_t AssignStreams(int64_t stream);
    void TakeShortcuts() override;

    /// The base station that serves it, or NOBODY.
    station::StationId GetCellId() const;
    Ptr<RadioNetDevice> GetUuRadio() const;
    UuTerminal* GetTerminal() const;

  protected:
    void DoDispose() override;
    bool Dispatch(Ptr<Packet> packet, const Request& request) override;

    /// To the next station of the header's route.
    virtual bool Forward(Ptr<Packet> payload, const StationHeader& header);

    /// For a packet that it has received, and whose route goes on.
    virtual void PassOn(Ptr<Packet> payload, const StationHeader& header);

    virtual void ReceiveDiscovery(const Packet& payload, const StationHeader& header)
    {
    }

    Ptr<UuRadio> m_uu;
    UuTerminal* m_terminal{nullptr};

  private:
    void Receive(Ptr<NetDevice> radio,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 PacketType packetType);

    /// In place of the node, for a radio that hands up a copy of its own.
    bool ReceiveOwnCopy(Ptr<NetDevice> radio,
                        Ptr<const Packet> frame,
                        uint16_t protocol,
                        const Address& from);
    void Unwrap(Ptr<Packet> payload);

    Ptr<RadioNetDevice> m_uuRadio; ///< The same as m_terminal
};

} // namespace ns3

#endif
