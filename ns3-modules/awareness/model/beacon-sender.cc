#include "beacon-sender.h"

#include "ns3/log.h"

#include "awareness-header.h"

#include "ns3/measurement-errors.h"
#include "ns3/simulator.h"
#include "ns3/station-address.h"
#include "ns3/traffic-tag.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::awareness
{

NS_LOG_COMPONENT_DEFINE("Awareness");

namespace
{
constexpr uint32_t HEADERS_BYTES = 8 + 20 + 8; // The station's, IP and UDP
constexpr int LISTENS_FIRST_MS = 100;          // Or a newcomer would select without sensing
} // namespace

Ptr<Socket>
BeaconSender::Open(Ptr<Node> node)
{
    const Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    socket->Bind();
    return socket;
}

BeaconSender::BeaconSender(Ptr<Socket> socket,
                           Ptr<RadioNetDevice> radio,
                           const BeaconSettings& settings,
                           double phase)
    : m_socket(socket),
      m_radio(radio),
      m_settings(settings),
      m_period(Seconds(1 / settings.rateHz))
{
    // Vehicles that start together would stay bunched, if they came less far apart than they
    // repeat.
    const Time spread = settings.followsCamRules
                            ? Seconds(1)
                            : Max(m_period, radio->GetPermittedInterval(settings.packetBytes));
    m_next = Simulator::Schedule(MilliSeconds(LISTENS_FIRST_MS) + spread * phase,
                                 &BeaconSender::Wake,
                                 this);
}

BeaconSender::~BeaconSender()
{
    if (EventImpl* event = m_next.PeekEventImpl())
    {
        event->Cancel(); // Not through the simulator, which may be gone
    }
}

void
BeaconSender::Wake()
{
    if (!m_radio->IsLinkUp())
    {
        return;
    }
    Time next = m_period;
    if (const Time wait = m_radio->GetCongestionWait(); wait.IsStrictlyPositive())
    {
        next = m_settings.followsCamRules ? m_period : wait;
    }
    else if (!m_settings.followsCamRules)
    {
        next = Max(m_period, m_radio->GetPermittedInterval(m_settings.packetBytes));
        Send(m_settings.packetBytes, next);
    }
    else if (const auto bytes = m_rules.Check(Simulator::Now(),
                                              m_radio->GetMobility()->GetPosition(),
                                              m_radio->GetMobility()->GetVelocity()))
    {
        Send(m_settings.packetBytes > 0 ? m_settings.packetBytes : *bytes, Time());
    }
    m_next = Simulator::Schedule(next, &BeaconSender::Wake, this);
}

void
BeaconSender::Send(uint32_t bytes, Time period)
{
    NS_LOG_INFO(m_radio->GetMac() << " sends a beacon of " << bytes << " bytes");
    const Vector position = PositionError::GetBelievedPosition(*m_radio->GetMobility());
    const Vector velocity = m_radio->GetMobility()->GetVelocity();
    AwarenessHeader header;
    header.generatedAt = Simulator::Now();
    header.positionM = {position.x, position.y};
    header.velocityMps = {velocity.x, velocity.y};
    const auto packet = Create<Packet>(bytes - HEADERS_BYTES - header.GetSerializedSize());
    packet->AddHeader(header);
    TrafficTag traffic;
    traffic.period = period;
    traffic.needsListener = true;
    packet->AddPacketTag(traffic);
    m_socket->SendTo(packet,
                     0,
                     InetSocketAddress(Ipv4Address::GetBroadcast(), AwarenessHeader::PORT));
}

} // namespace ns3::awareness
