#include "relay-net-device.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/reception-tag.h"
#include "ns3/traffic-tag.h"
#include "ns3/uu-base-station-net-device.h"

#include <algorithm>
#include <utility>

namespace ns3
{
using namespace relay;

NS_OBJECT_ENSURE_REGISTERED(RelayNetDevice);

namespace
{
constexpr double NEVER_DBM = -200;
constexpr double BIASED_FROM_LOAD = 0.7;
// Estimates of the discovery messages of TS 24.554: a type, ids, a service code and a checksum.
constexpr uint32_t SOLICITATION_BYTES = 15;
constexpr uint32_t OFFER_BYTES = 25;
} // namespace

TypeId
RelayNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RelayNetDevice")
            .SetParent<RelayEndpoint>()
            .SetGroupName("Relay")
            .AddConstructor<RelayNetDevice>()
            .AddAttribute(
                "RemoteThreshold",
                "threshHighRemote: with FallsBack, the filtered strength in dBm of its cell "
                "below which a vehicle looks for a relay; -200 for only without coverage.",
                DoubleValue(NEVER_DBM),
                MakeDoubleAccessor(&RelayNetDevice::m_remoteThresholdDbm),
                MakeDoubleChecker<double>(NEVER_DBM, 0))
            .AddAttribute("RelayGain",
                          "By how many dB a relay's way must then beat that cell.",
                          DoubleValue(7),
                          MakeDoubleAccessor(&RelayNetDevice::m_relayGainDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("HopCost",
                          "The dB taken off such a way for each relay after the first.",
                          DoubleValue(11),
                          MakeDoubleAccessor(&RelayNetDevice::m_hopCostDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "LoadBias",
                "By how many dB a cell whose uplink is full counts as weaker in all this.",
                DoubleValue(0),
                MakeDoubleAccessor(&RelayNetDevice::m_loadBiasDb),
                MakeDoubleChecker<double>(0))
            .AddAttribute("BrokenShare",
                          "With FallsBack, the share of its recent packets that a neighbour must "
                          "fail to take before it is avoided; with 0, any one, and no packet from "
                          "the cloud is repeated.",
                          DoubleValue(0.25),
                          MakeDoubleAccessor(&RelayNetDevice::m_brokenShare),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

RelayNetDevice::RelayNetDevice()
    : m_finder({[this] { return GetId(); },
                [this] { return m_terminal->GetCellStrengthDbm(); },
                [this] { return GetCellWorthDbm(); },
                [this] { return FallsBack() ? GetSoundOrderedRoute() : Route{}; },
                [this](const RelayHeader& header, RelayFinder::StatedDbm statedDbm) {
                    Broadcast(header, statedDbm);
                },
                [this] { EndSearch(); }})
{
}

void
RelayNetDevice::DoDispose()
{
    m_sidelink = nullptr;
    m_terminal = nullptr;
    RelayEndpoint::DoDispose();
}

void
RelayNetDevice::Install(Ptr<RadioNetDevice> sidelink, Ptr<UuTerminalNetDevice> terminal)
{
    m_sidelink = sidelink;
    m_terminal = terminal;
    SetV2vRadio(sidelink);
    const Ptr<Node> node = sidelink->GetNode();
    node->AddDevice(this);
    node->RegisterProtocolHandler(MakeCallback(&RelayNetDevice::Receive, this), PROTOCOL, sidelink);
    node->RegisterProtocolHandler(MakeCallback(&RelayNetDevice::Receive, this), PROTOCOL, terminal);
    if (FallsBack())
    {
        sidelink->SetRescuer(MakeCallback(&RelayNetDevice::Rescue, this));
        terminal->SetRescuer(MakeCallback(&RelayNetDevice::RescueUplink, this));
        if (m_remoteThresholdDbm > NEVER_DBM)
        {
            m_finder.SetThresholds({m_remoteThresholdDbm, m_relayGainDb, m_hopCostDb});
        }
    }
    SwitchOff();
}

void
RelayNetDevice::TakeShortcuts()
{
    RelayEndpoint::TakeShortcuts();
    m_terminal->SetReceiveCallback(MakeCallback(&RelayNetDevice::ReceiveOwnCopy, this));
    if (DynamicCast<SlotNetDevice>(m_sidelink))
    {
        m_sidelink->SetReceiveCallback(MakeCallback(&RelayNetDevice::ReceiveOwnCopy, this));
    }
    m_sidelink->SetBroadcastFilter([this](const Packet& frame) {
        const auto [type, first] = RelayHeader::PeekStart(frame);
        return m_finder.MayMatter(type, first);
    });
}

void
RelayNetDevice::SwitchOn(StationId id)
{
    NS_ABORT_MSG_IF(id == NOBODY || id >= FIRST_ROADSIDE_UNIT,
                    "A vehicle's id must lie between 1 and " << FIRST_ROADSIDE_UNIT - 1);
    SetAddress(MacOf(id));
    SetLinkUp(true);
    m_sidelink->SetAddress(MacOf(id));
    m_sidelink->SwitchOn();
    m_terminal->SetAddress(MacOf(id));
    m_terminal->SwitchOn();
}

void
RelayNetDevice::SwitchOff()
{
    SetLinkUp(false);
    m_sidelink->SwitchOff();
    m_terminal->SwitchOff();
    m_finder.Reset();
    ForgetLinks();
    m_schedule = {};
    m_fallback = {};
    for (const auto& [packet, behind] : std::exchange(m_held, {}))
    {
        Drop(packet, DropReason::SWITCHED_OFF);
    }
}

int64_t
RelayNetDevice::AssignStreams(int64_t stream)
{
    m_finder.SetStream(stream);
    const int64_t used = 1 + m_sidelink->AssignStreams(stream + 1);
    NS_ABORT_MSG_IF(used > 1 + RadioNetDevice::MOST_STREAMS,
                    "A V2V radio may use " << RadioNetDevice::MOST_STREAMS << " random streams");
    return used + m_terminal->AssignStreams(stream + used);
}

RouteSchedule&
RelayNetDevice::GetSchedule()
{
    return m_schedule;
}

Route
RelayNetDevice::GetDataRoute() const
{
    if (FallsBack())
    {
        const Route way = FindWay({RelayHeader::Type::DATA, {GetId()}});
        return way.empty() ? Route{GetId(), CLOUD} : way;
    }
    const Route* scheduled = m_schedule.GetCurrent();
    return scheduled ? *scheduled : Route{GetId(), CLOUD};
}

bool
RelayNetDevice::IsDataRouteDiscovered() const
{
    return FallsBack() && GetSoundOrderedRoute().empty() && GetDataRoute().size() > 2;
}

StationId
RelayNetDevice::GetCellId() const
{
    const auto* cell = m_terminal->GetCell();
    return cell ? IdOf(cell->GetMac()) : NOBODY;
}

Ptr<UuTerminalNetDevice>
RelayNetDevice::GetTerminal() const
{
    return m_terminal;
}

bool
RelayNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    if (request.oneHop || request.nextHop != CLOUD)
    {
        return Forward(packet, {request.type, {GetId(), request.nextHop}});
    }
    if (!SurvivesThinning(*packet))
    {
        return Drop(packet, DropReason::CONGESTION);
    }
    if (!request.route.empty())
    {
        return Forward(packet, {request.type, request.route});
    }
    if (request.type == RelayHeader::Type::CONTROL || FallsBack())
    {
        return SendOnward(packet, {request.type, {GetId()}});
    }
    return Forward(packet, {request.type, GetDataRoute()});
}

bool
RelayNetDevice::SurvivesThinning(Packet& packet) const
{
    const int64_t keepOneIn = m_schedule.GetKeepOneIn();
    TrafficTag traffic;
    if (keepOneIn <= 1 || !packet.PeekPacketTag(traffic) || traffic.period.IsZero())
    {
        return true;
    }
    // By the clock and not by a count, so that each flow is thinned evenly. The id spreads the
    // turns.
    const int64_t turn = Div(Simulator::Now(), traffic.period) + GetId();
    traffic.period = traffic.period * keepOneIn;
    packet.ReplacePacketTag(traffic);
    return turn % keepOneIn == 0;
}

double
RelayNetDevice::GetCellWorthDbm() const
{
    const double strengthDbm = m_terminal->GetFilteredCellStrengthDbm();
    if (m_loadBiasDb == 0 || !m_terminal->GetCell())
    {
        return strengthDbm;
    }
    const double load = m_terminal->GetCell()->GetUplinkLoad();
    return strengthDbm -
           m_loadBiasDb * std::max(0.0, (load - BIASED_FROM_LOAD) / (1 - BIASED_FROM_LOAD));
}

void
RelayNetDevice::Broadcast(const RelayHeader& header, RelayFinder::StatedDbm statedDbm)
{
    const auto belowZeroDb =
        static_cast<uint8_t>(statedDbm ? std::clamp(std::round(-*statedDbm), 1.0, 255.0) : 0);
    const auto payload = Create<Packet>(&belowZeroDb, 1);
    const bool asks = header.type == RelayHeader::Type::SOLICITATION;
    payload->AddPaddingAtEnd((asks ? SOLICITATION_BYTES : OFFER_BYTES) - 1);
    NoteOrigin(payload, header.type, EVERYONE);
    Forward(payload, header);
}

void
RelayNetDevice::ReceiveDiscovery(const Packet& payload, const RelayHeader& header)
{
    ReceptionTag reception;
    payload.PeekPacketTag(reception);
    uint8_t belowZeroDb = 0;
    payload.CopyData(&belowZeroDb, 1);
    m_finder.Receive(header,
                     reception.strengthDbm,
                     belowZeroDb ? RelayFinder::StatedDbm(-belowZeroDb) : std::nullopt);
}

bool
RelayNetDevice::Forward(Ptr<Packet> payload, const RelayHeader& header)
{
    Wrap(payload, header);
    const StationId next = header.GetHopAfter(GetId());
    if (FallsBack() && next < FIRST_ROADSIDE_UNIT)
    {
        m_fallback.NoteSent(next);
    }
    return next >= FIRST_BASE_STATION && next != EVERYONE
               ? m_terminal->Send(payload, MacOf(next), PROTOCOL)
               : SendToNeighbour(payload, next);
}

void
RelayNetDevice::Receive(Ptr<NetDevice>,
                        Ptr<const Packet> frame,
                        uint16_t,
                        const Address&,
                        const Address&,
                        PacketType)
{
    Unwrap(frame->Copy());
}

bool
RelayNetDevice::ReceiveOwnCopy(Ptr<NetDevice>, Ptr<const Packet> frame, uint16_t, const Address&)
{
    Unwrap(ConstCast<Packet>(frame));
    return true;
}

void
RelayNetDevice::Unwrap(Ptr<Packet> payload)
{
    RelayHeader header;
    payload->RemoveHeader(header);
    if (header.IsDiscovery())
    {
        ReceiveDiscovery(*payload, header);
        return;
    }
    if (TakeForLink(payload, header))
    {
        return;
    }
    if (header.GetHopAfter(GetId()) == NOBODY)
    {
        Arrive(payload, header);
    }
    else if (FallsBack() && header.route.back() == CLOUD && !CanReach(header.GetHopAfter(GetId())))
    {
        SendOnward(payload, UpToHere(header));
    }
    else
    {
        Forward(payload, header);
    }
}

} // namespace ns3
