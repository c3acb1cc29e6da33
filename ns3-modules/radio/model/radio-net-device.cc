#include "radio-net-device.h"

#include "measurement-errors.h"
#include "reception-tag.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

TypeId
RadioNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RadioNetDevice")
            .SetParent<PlainNetDevice>()
            .SetGroupName("Radio")
            .AddAttribute(
                "CongestionControl",
                "Whether a V2V radio limits its broadcasts of data by the channel busy ratio.",
                BooleanValue(false),
                MakeBooleanAccessor(&RadioNetDevice::m_controlsCongestion),
                MakeBooleanChecker())
            .AddAttribute("StrengthError",
                          "The standard deviation in dB of each strength that it measures.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&RadioNetDevice::m_strengthErrorDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("AlwaysListens",
                          "Whether beacons are handed up even on a node without applications.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RadioNetDevice::m_alwaysListens),
                          MakeBooleanChecker());
    return tid;
}

void
RadioNetDevice::DoDispose()
{
    m_mobility = nullptr;
    PlainNetDevice::DoDispose();
}

radio::ChannelLoad
RadioNetDevice::GetChannelLoad()
{
    return {};
}

Time
RadioNetDevice::GetPermittedInterval(uint32_t bytes)
{
    return m_controlsCongestion ? DoGetPermittedInterval(bytes) : Time();
}

Time
RadioNetDevice::DoGetPermittedInterval(uint32_t)
{
    return {};
}

Time
RadioNetDevice::GetCongestionWait() const
{
    return Max(Time(), m_withinLimitAt - Simulator::Now());
}

void
RadioNetDevice::HandUp(Ptr<Packet> packet, uint16_t protocol, Mac48Address from, Mac48Address to)
{
    if (ReceptionTag tag; (m_strengthErrorDb > 0 || m_observer) && packet->PeekPacketTag(tag))
    {
        tag.strengthDbm += DrawStrengthErrorDb(from);
        packet->ReplacePacketTag(tag);
        if (m_observer)
        {
            m_observer(from, tag.strengthDbm, to.IsGroup());
        }
    }
    PlainNetDevice::HandUp(packet, protocol, from, to);
}

void
RadioNetDevice::SetObserver(Observer observer)
{
    m_observer = std::move(observer);
}

void
RadioNetDevice::SetBroadcastFilter(Filter filter)
{
    m_filter = std::move(filter);
}

void
RadioNetDevice::SetEavesdropper(Eavesdropper eavesdropper)
{
    m_eavesdropper = std::move(eavesdropper);
}

bool
RadioNetDevice::LacksListener(const Packet& packet, Mac48Address from) const
{
    if (IsListening())
    {
        return false;
    }
    if (m_eavesdropper)
    {
        m_eavesdropper(packet, from);
    }
    return true;
}

void
RadioNetDevice::Overhear(Mac48Address from, Mac48Address to, double strengthDbm) const
{
    if (m_observer)
    {
        m_observer(from, strengthDbm + DrawStrengthErrorDb(from), to.IsGroup());
    }
}

double
RadioNetDevice::DrawStrengthErrorDb(Mac48Address sender) const
{
    return m_strengthErrorDb > 0 ? m_strengthErrorDb * radio::DrawStrengthError(GetMac(), sender)
                                 : 0;
}

bool
RadioNetDevice::ControlsCongestion() const
{
    return m_controlsCongestion;
}

void
RadioNetDevice::ForgetCongestion()
{
    m_withinLimitAt = Time();
}

bool
RadioNetDevice::Admit(Ptr<const Packet> packet,
                      radio::TrafficClass trafficClass,
                      Mac48Address destination)
{
    if (!IsLinkUp())
    {
        return Drop(packet, DropReason::SWITCHED_OFF);
    }
    if (packet->GetSize() > GetMtu())
    {
        return Drop(packet, DropReason::TOO_LARGE);
    }
    if (m_controlsCongestion && destination.IsGroup() && trafficClass == radio::TrafficClass::DATA)
    {
        // A second's share may be used in advance, so that a warning need not wait for a beacon.
        const Time wait = GetCongestionWait();
        if (wait >= Seconds(1))
        {
            return Drop(packet, DropReason::CONGESTION);
        }
        m_withinLimitAt = Simulator::Now() + wait + DoGetPermittedInterval(packet->GetSize());
    }
    return true;
}

const Ptr<MobilityModel>&
RadioNetDevice::FindMobility()
{
    m_mobility = GetNode()->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(m_mobility,
                        "Node " << GetNode()->GetId() << " has a radio but no mobility model");
    return m_mobility;
}

} // namespace ns3
