#ifndef RADIO_NET_DEVICE_H
#define RADIO_NET_DEVICE_H

#include "plain-net-device.h"

#include "ns3/mobility-model.h"

namespace ns3
{

/**
 * What the relay layer needs of any radio. It hands a packet up with a ReceptionTag, and tells of
 * each one that it gives up through Drop.
 */
class RadioNetDevice : public PlainNetDevice
{
  public:
    static TypeId GetTypeId();

    /// A radio that is off has dropped what it held, and neither sends nor hears.
    virtual void SwitchOff() = 0;

    /// It may then serve another vehicle, under a new address.
    virtual void SwitchOn() = 0;

    /// @return the number of random streams used, at most MOST_STREAMS
    virtual int64_t AssignStreams(int64_t stream) = 0;

    static constexpr int64_t MOST_STREAMS = 8;

    const Ptr<MobilityModel>& GetMobility()
    {
        return m_mobility ? m_mobility : FindMobility();
    }

  protected:
    void DoDispose() override;

  private:
    const Ptr<MobilityModel>& FindMobility();

    Ptr<MobilityModel> m_mobility;
};

} // namespace ns3

#endif
