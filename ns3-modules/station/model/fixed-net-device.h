#ifndef FIXED_NET_DEVICE_H
#define FIXED_NET_DEVICE_H

#include "station-net-device.h"

namespace ns3
{

class CloudNetDevice;

/**
 * The IP interface of a roadside unit, or of a base station that runs applications. The cloud's
 * interface carries its packets, but for a broadcast and for those between a roadside unit and a
 * vehicle.
 */
class FixedNetDevice : public StationNetDevice
{
  public:
    static TypeId GetTypeId();

    /// It takes the address of the radio.
    void Install(Ptr<PlainNetDevice> radio, CloudNetDevice* cloud);

    /// For a frame whose route ends here.
    void Receive(Ptr<Packet> frame);

  private:
    void DoDispose() override;
    bool Dispatch(Ptr<Packet> packet, const Request& request) override;

    bool IsRoadside() const;
    void ReceiveOverTheAir(Ptr<NetDevice> radio,
                           Ptr<const Packet> frame,
                           uint16_t protocol,
                           const Address& from,
                           const Address& to,
                           PacketType packetType);

    Ptr<PlainNetDevice> m_radio;
    CloudNetDevice* m_cloud{nullptr};
};

} // namespace ns3

#endif
