#ifndef RADIO_NET_DEVICE_H
#define RADIO_NET_DEVICE_H

#include "plain-net-device.h"
#include "radio-frame.h"

#include "ns3/mobility-model.h"

#include <functional>

namespace ns3
{
namespace radio
{
/// Running totals. The ratio of their changes over a time is the channel busy ratio (CBR).
struct ChannelLoad
{
    double busy{0};
    double measured{0};

    /// Not a number if nothing was measured since.
    double GetBusyRatioSince(const ChannelLoad& earlier) const
    {
        return (busy - earlier.busy) / (measured - earlier.measured);
    }
};
} // namespace radio

/**
 * What a station needs of any radio. It hands a packet up with a ReceptionTag, and tells of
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

    /// Whether a unicast needs a link that was set up first, as on PC5.
    virtual bool NeedsLinks() const
    {
        return false;
    }

    /// Whether the layer above may change the packet that it is handed, which spares a copy.
    virtual bool HandsUpOwnCopy() const
    {
        return false;
    }

    /// A radio that measures none gives zeros.
    virtual radio::ChannelLoad GetChannelLoad();

    /// From a broadcast of this size to the next, as congestion control has it now; else zero.
    Time GetPermittedInterval(uint32_t bytes);

    /// Until the broadcasts so far are within what congestion control allows.
    Time GetCongestionWait() const;

    /// Whether anything on its node may want a packet that needs a listener.
    bool IsListening() const
    {
        return m_alwaysListens || GetNode()->GetNApplications() > 0;
    }

    /// The sender, the strength in dBm as measured, and whether the packet was for a group.
    using Observer = std::function<void(Mac48Address, double, bool)>;

    /// It learns of each packet received, even one that is not handed up.
    void SetObserver(Observer observer);

    /// Whether a broadcast that has just been received could matter to the layer above.
    using Filter = std::function<bool(const Packet&)>;

    /// The radio need not hand up those that do not.
    void SetBroadcastFilter(Filter filter);

    /// It is shown, with its sender, each packet that is not handed up for want of a listener.
    using Eavesdropper = std::function<void(const Packet&, Mac48Address)>;
    void SetEavesdropper(Eavesdropper eavesdropper);

  protected:
    /// Whether a packet that needs a listener has none. The eavesdropper has then seen it.
    bool LacksListener(const Packet& packet, Mac48Address from) const;

    bool PassesFilter(const Packet& packet, Mac48Address to) const
    {
        return !m_filter || !radio::IsGroup(to) || m_filter(packet);
    }

    /// For a packet that is not handed up, with its true strength.
    void Overhear(Mac48Address from, Mac48Address to, double strengthDbm) const;

    void DoDispose() override;

    /// Whether a packet may be queued. If not, it has been dropped with the reason.
    bool Admit(Ptr<const Packet> packet,
               radio::TrafficClass trafficClass,
               Mac48Address destination);

    /// Puts the error of its measurement into the packet's ReceptionTag.
    void HandUp(Ptr<Packet> packet, uint16_t protocol, Mac48Address from, Mac48Address to) override;

    /// For a strength that it measures now.
    double DrawStrengthErrorDb(Mac48Address sender) const;

    bool ControlsCongestion() const;
    void ForgetCongestion();

  private:
    /// Only asked with CongestionControl. A radio that has none gives zero.
    virtual Time DoGetPermittedInterval(uint32_t bytes);
    const Ptr<MobilityModel>& FindMobility();

    Ptr<MobilityModel> m_mobility;
    Observer m_observer;
    Filter m_filter;
    Eavesdropper m_eavesdropper;
    double m_strengthErrorDb{};
    bool m_alwaysListens{};
    bool m_controlsCongestion{};
    Time m_withinLimitAt;
};

} // namespace ns3

#endif
