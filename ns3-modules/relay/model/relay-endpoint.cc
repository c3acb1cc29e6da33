#include "relay-endpoint.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/socket.h"

#include <algorithm>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayEndpoint);

TypeId
RelayEndpoint::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RelayEndpoint")
            .SetParent<PlainNetDevice>()
            .SetGroupName("Relay")
            .AddAttribute("FallsBack",
                          "Whether a vehicle sends another way what a link could not carry, and "
                          "the cloud answers by the way that worked.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RelayEndpoint::m_fallsBack),
                          MakeBooleanChecker())
            .AddAttribute("ControlRelayThreshold",
                          "The strength in dBm of a vehicle's cell below which its orders, and its "
                          "answers to them, go along its path.",
                          DoubleValue(-95),
                          MakeDoubleAccessor(&RelayEndpoint::m_weakForControlDbm),
                          MakeDoubleChecker<double>())
            .AddAttribute("LinkSetup",
                          "Whether a unicast on the sidelink waits for its link to be set up.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&RelayEndpoint::m_setsUpLinks),
                          MakeBooleanChecker())
            .AddAttribute("LinkSetupTimeout",
                          "How long packets wait for that.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&RelayEndpoint::m_linkSetupTimeout),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("LinkIdleTime",
                          "How long a link lasts unused.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(&RelayEndpoint::m_linkIdleTime),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddTraceSource("Originate",
                            "A packet starts here, before any route is found for it.",
                            MakeTraceSourceAccessor(&RelayEndpoint::m_originateTrace),
                            "ns3::RelayEndpoint::OriginateCallback")
            .AddTraceSource("Arrive",
                            "A packet has reached the end of its route.",
                            MakeTraceSourceAccessor(&RelayEndpoint::m_arriveTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
RelayEndpoint::DoDispose()
{
    m_v2vRadio = nullptr;
    m_links.reset();
    PlainNetDevice::DoDispose();
}

void
RelayEndpoint::SetV2vRadio(Ptr<RadioNetDevice> radio)
{
    m_v2vRadio = radio;
    if (!m_setsUpLinks || !radio->NeedsLinks())
    {
        return;
    }
    const auto sendFrame = [this](Ptr<Packet> frame, StationId peer) {
        return m_v2vRadio->Send(frame, MacOf(peer), PROTOCOL);
    };
    const auto sendSetup = [this, sendFrame](Ptr<Packet> payload, StationId peer) {
        NoteOrigin(payload, RelayHeader::Type::LINK_SETUP, peer);
        Wrap(payload, {RelayHeader::Type::LINK_SETUP, {GetId(), peer}});
        sendFrame(payload, peer);
    };
    m_links.emplace(
        Pc5Links::Host{sendSetup, sendFrame, [this](Ptr<Packet> frame) { GiveUpUnlinked(frame); }},
        m_linkSetupTimeout,
        m_linkIdleTime);
}

void
RelayEndpoint::PrepareLink(StationId neighbour)
{
    if (m_links && neighbour < FIRST_BASE_STATION)
    {
        m_links->Prepare(neighbour);
    }
}

bool
RelayEndpoint::SendToNeighbour(Ptr<Packet> frame, StationId neighbour)
{
    return m_links && neighbour != EVERYONE && m_v2vRadio->IsLinkUp()
               ? m_links->Send(frame, neighbour)
               : m_v2vRadio->Send(frame, MacOf(neighbour), PROTOCOL);
}

bool
RelayEndpoint::TakeForLink(Ptr<const Packet> payload, const RelayHeader& header)
{
    const auto here = std::ranges::find(header.route, GetId());
    if (!m_links || here == header.route.begin() || here == header.route.end() ||
        here[-1] >= FIRST_BASE_STATION)
    {
        return false;
    }
    if (header.type != RelayHeader::Type::LINK_SETUP)
    {
        m_links->NoteHeard(here[-1]);
        return false;
    }
    m_arriveTrace(payload);
    m_links->ReceiveSetup(*payload, here[-1]);
    return true;
}

void
RelayEndpoint::GiveUpUnlinked(Ptr<Packet> frame)
{
    Drop(frame, DropReason::NO_LINK);
}

void
RelayEndpoint::ForgetLinks()
{
    for (const Ptr<Packet>& frame : m_links ? m_links->Reset() : std::vector<Ptr<Packet>>{})
    {
        Drop(frame, DropReason::SWITCHED_OFF);
    }
}

StationId
RelayEndpoint::GetId() const
{
    return IdOf(GetMac());
}

bool
RelayEndpoint::FallsBack() const
{
    return m_fallsBack;
}

bool
RelayEndpoint::IsWeakForControl(double cellStrengthDbm) const
{
    return cellStrengthDbm < m_weakForControlDbm;
}

Ptr<RadioNetDevice>
RelayEndpoint::GetSidelink() const
{
    return m_v2vRadio;
}

void
RelayEndpoint::NoteOrigin(Ptr<const Packet> payload, RelayHeader::Type type, StationId to)
{
    m_originateTrace(payload, type, GetId(), to);
}

void
RelayEndpoint::Wrap(Ptr<Packet> payload, const RelayHeader& header)
{
    payload->AddHeader(header);
    if (header.type != RelayHeader::Type::DATA && header.type != RelayHeader::Type::NOT_IP)
    {
        SocketPriorityTag priority;
        priority.SetPriority(Socket::NS3_PRIO_CONTROL);
        payload->ReplacePacketTag(priority);
    }
}

} // namespace ns3
