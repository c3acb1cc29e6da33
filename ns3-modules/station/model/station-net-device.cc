#include "station-net-device.h"

#include "ns3/boolean.h"
#include "ns3/socket.h"

#include <algorithm>

namespace ns3
{
using namespace station;

NS_OBJECT_ENSURE_REGISTERED(StationNetDevice);

TypeId
StationNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::StationNetDevice")
            .SetParent<PlainNetDevice>()
            .SetGroupName("Station")
            .AddAttribute("LinkSetup",
                          "Whether a unicast on the sidelink waits for its link to be set up.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&StationNetDevice::m_setsUpLinks),
                          MakeBooleanChecker())
            .AddAttribute("LinkSetupTimeout",
                          "How long packets wait for that.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&StationNetDevice::m_linkSetupTimeout),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("LinkIdleTime",
                          "How long a link lasts unused.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(&StationNetDevice::m_linkIdleTime),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddTraceSource("Originate",
                            "A packet starts here, before any route is found for it.",
                            MakeTraceSourceAccessor(&StationNetDevice::m_originateTrace),
                            "ns3::StationNetDevice::OriginateCallback")
            .AddTraceSource("Arrive",
                            "A packet has reached the end of its route.",
                            MakeTraceSourceAccessor(&StationNetDevice::m_arriveTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
StationNetDevice::DoDispose()
{
    m_v2vRadio = nullptr;
    m_links.reset();
    PlainNetDevice::DoDispose();
}

void
StationNetDevice::SetV2vRadio(Ptr<RadioNetDevice> radio)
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
        NoteOrigin(payload, StationHeader::Type::LINK_SETUP, peer);
        Wrap(payload, {StationHeader::Type::LINK_SETUP, {GetId(), peer}});
        sendFrame(payload, peer);
    };
    m_links.emplace(
        Pc5Links::Host{sendSetup, sendFrame, [this](Ptr<Packet> frame) { GiveUpUnlinked(frame); }},
        m_linkSetupTimeout,
        m_linkIdleTime);
}

void
StationNetDevice::PrepareLink(StationId neighbour)
{
    if (m_links && neighbour < FIRST_BASE_STATION)
    {
        m_links->Prepare(neighbour);
    }
}

bool
StationNetDevice::SendToNeighbour(Ptr<Packet> frame, StationId neighbour)
{
    return m_links && neighbour != EVERYONE && m_v2vRadio->IsLinkUp()
               ? m_links->Send(frame, neighbour)
               : m_v2vRadio->Send(frame, MacOf(neighbour), PROTOCOL);
}

bool
StationNetDevice::Withdraw(uint64_t uid)
{
    const Ptr<Packet> frame = m_links ? m_links->Remove(uid) : nullptr;
    if (frame)
    {
        Drop(frame, DropReason::WITHDRAWN);
    }
    return static_cast<bool>(frame);
}

bool
StationNetDevice::TakeForLink(Ptr<const Packet> payload, const StationHeader& header)
{
    const auto here = std::ranges::find(header.route, GetId());
    if (!m_links || here == header.route.begin() || here == header.route.end() ||
        here[-1] >= FIRST_BASE_STATION)
    {
        return false;
    }
    if (header.type != StationHeader::Type::LINK_SETUP)
    {
        m_links->NoteHeard(here[-1]);
        return false;
    }
    m_arriveTrace(payload);
    m_links->ReceiveSetup(*payload, here[-1]);
    return true;
}

void
StationNetDevice::GiveUpUnlinked(Ptr<Packet> frame)
{
    Drop(frame, DropReason::NO_LINK);
}

void
StationNetDevice::ForgetLinks()
{
    for (const Ptr<Packet>& frame : m_links ? m_links->Reset() : std::vector<Ptr<Packet>>{})
    {
        Drop(frame, DropReason::SWITCHED_OFF);
    }
}

StationId
StationNetDevice::GetId() const
{
    return IdOf(GetMac());
}

Ptr<RadioNetDevice>
StationNetDevice::GetSidelink() const
{
    return m_v2vRadio;
}

void
StationNetDevice::NoteOrigin(Ptr<const Packet> payload, StationHeader::Type type, StationId to)
{
    m_originateTrace(payload, type, GetId(), to);
}

void
StationNetDevice::Wrap(Ptr<Packet> payload, const StationHeader& header)
{
    payload->AddHeader(header);
    if (header.type != StationHeader::Type::DATA && header.type != StationHeader::Type::NOT_IP)
    {
        SocketPriorityTag priority;
        priority.SetPriority(Socket::NS3_PRIO_CONTROL);
        payload->ReplacePacketTag(priority);
    }
}

} // namespace ns3
