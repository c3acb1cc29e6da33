#include "relay-net-device.h"

#include "ns3/double.h"
#include "ns3/reception-tag.h"
#include "ns3/traffic-tag.h"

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
            .SetParent<VehicleNetDevice>()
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
                          DoubleValue(3),
                          MakeDoubleAccessor(&RelayNetDevice::m_relayGainDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("HopCost",
                          "The dB taken off such a way for each relay after the first.",
                          DoubleValue(16),
                          MakeDoubleAccessor(&RelayNetDevice::m_hopCostDb),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "LoadBias",
                "By how many dB a cell whose uplink is full counts as weaker in all this.",
                DoubleValue(30),
                MakeDoubleAccessor(&RelayNetDevice::m_loadBiasDb),
                MakeDoubleChecker<double>(0))
            .AddAttribute("SolicitInterval",
                          "How often it searches again while its cell is that weak.",
                          TimeValue(MilliSeconds(1400)),
                          MakeTimeAccessor(&RelayNetDevice::m_solicitInterval),
                          MakeTimeChecker(MilliSeconds(100)))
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
                [this](const StationHeader& header, RelayFinder::StatedDbm statedDbm) {
                    Broadcast(header, statedDbm);
                },
                [this] { EndSearch(); }})
{
}

void
RelayNetDevice::Install(Ptr<RadioNetDevice> sidelink, Ptr<UuRadio> uu)
{
    VehicleNetDevice::Install(sidelink, uu);
    if (FallsBack())
    {
        sidelink->SetRescuer(MakeCallback(&RelayNetDevice::Rescue, this));
        GetUuRadio()->SetRescuer(MakeCallback(&RelayNetDevice::RescueUplink, this));
        if (m_remoteThresholdDbm > NEVER_DBM)
        {
            m_finder.SetThresholds(
                {m_remoteThresholdDbm, m_relayGainDb, m_hopCostDb, m_solicitInterval});
        }
    }
}

void
RelayNetDevice::TakeShortcuts()
{
    VehicleNetDevice::TakeShortcuts();
    GetSidelink()->SetBroadcastFilter([this](const Packet& frame) {
        const auto [type, first] = StationHeader::PeekStart(frame);
        return m_finder.MayMatter(type, first);
    });
}

void
RelayNetDevice::SwitchOff()
{
    VehicleNetDevice::SwitchOff();
    m_finder.Reset();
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
    return VehicleNetDevice::AssignStreams(stream);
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
        const Route way = FindWay({StationHeader::Type::DATA, {GetId()}});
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

bool
RelayNetDevice::Dispatch(Ptr<Packet> packet, const Request& request)
{
    if (request.oneHop || request.nextHop != CLOUD)
    {
        return VehicleNetDevice::Dispatch(packet, request);
    }
    if (!SurvivesThinning(*packet))
    {
        return Drop(packet, DropReason::CONGESTION);
    }
    if (!request.route.empty())
    {
        return Forward(packet, {request.type, request.route});
    }
    if (request.type == StationHeader::Type::CONTROL || FallsBack())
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
    if (m_loadBiasDb == 0 || !m_terminal->GetServingCell())
    {
        return strengthDbm;
    }
    const double load = m_uu->GetUplinkLoad(*m_terminal->GetServingCell());
    return strengthDbm -
           m_loadBiasDb * std::max(0.0, (load - BIASED_FROM_LOAD) / (1 - BIASED_FROM_LOAD));
}

void
RelayNetDevice::Broadcast(const StationHeader& header, RelayFinder::StatedDbm statedDbm)
{
    const auto belowZeroDb =
        static_cast<uint8_t>(statedDbm ? std::clamp(std::round(-*statedDbm), 1.0, 255.0) : 0);
    const auto payload = Create<Packet>(&belowZeroDb, 1);
    const bool asks = header.type == StationHeader::Type::SOLICITATION;
    payload->AddPaddingAtEnd((asks ? SOLICITATION_BYTES : OFFER_BYTES) - 1);
    NoteOrigin(payload, header.type, EVERYONE);
    Forward(payload, header);
}

void
RelayNetDevice::ReceiveDiscovery(const Packet& payload, const StationHeader& header)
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
RelayNetDevice::Forward(Ptr<Packet> payload, const StationHeader& header)
{
    if (const StationId next = header.GetHopAfter(GetId());
        FallsBack() && next < FIRST_ROADSIDE_UNIT)
    {
        m_fallback.NoteSent(next);
    }
    return VehicleNetDevice::Forward(payload, header);
}

void
RelayNetDevice::PassOn(Ptr<Packet> payload, const StationHeader& header)
{
    if (FallsBack() && header.route.back() == CLOUD && !CanReach(header.GetHopAfter(GetId())))
    {
        SendOnward(payload, UpToHere(header));
    }
    else
    {
        Forward(payload, header);
    }
}

} // namespace ns3
