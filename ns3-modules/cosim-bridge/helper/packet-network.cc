#include "packet-network.h"

#include "station-applications.h"

#include "ns3/geometric-loss-model.h"

#include <algorithm>
#include <utility>

namespace ns3
{
using namespace relay;

namespace
{
// Streams follow the id, so that a vehicle's draws do not depend on which node it was given.
constexpr int64_t STREAMS_PER_STATION = 16;
constexpr double REPORT_SPREAD_S = 0.05; // Or all reports would queue for the same slot
constexpr double SURVEY_SPREAD_S = 0.1;
constexpr double SURVEY_CHECKS_WITHIN_S = 0.15;

/// A radio, and how far it moves before the next step.
using Mover = std::pair<RadioNetDevice*, double>;

/// Any other model than a geometric one, or one that is chained on, may give a signal anywhere.
void
SetReaches(RadioChannel& channel, const std::vector<Mover>& radios)
{
    const auto loss = DynamicCast<GeometricLossModel>(channel.GetPropagationLossModel());
    double highestM = 0;
    for (const auto& [radio, driveM] : radios)
    {
        highestM = std::max(highestM, radio->GetMobility()->GetPosition().z);
    }
    for (const auto& [radio, driveM] : radios)
    {
        radio::Disc reach = loss && !loss->GetNext()
                                ? loss->GetReach(radio->GetMobility(), highestM)
                                : radio::Disc{};
        reach.radiusM += driveM;
        reach.allRoundM += driveM;
        channel.SetReach(*radio, reach);
    }
}

void
SetLocalMean(RadioChannel& channel)
{
    const auto loss = DynamicCast<GeometricLossModel>(channel.GetPropagationLossModel());
    auto* slotted = dynamic_cast<SlotChannel*>(&channel);
    if (loss && slotted)
    {
        slotted->SetLocalMeanLossModel(
            loss->HasFastFading() ? CreateObject<LocalMeanLossModel>(loss) : nullptr,
            [environment = loss->GetEnvironment()] { return environment->GetRevision(); });
    }
}

/// Reads a length and that many stations, and moves past them.
Route
TakeRoute(const StationId*& routes)
{
    const StationId* first = routes + 1;
    routes = first + *routes;
    return {first, routes};
}
} // namespace

PacketNetwork::PacketNetwork(Ptr<Fleet> fleet,
                             Ptr<PropagationLossModel> loss,
                             const Settings& settings)
    : m_settings(settings),
      m_helper(loss, settings.v2vRadio),
      m_cloudService(OpenService(m_helper.GetGateway())),
      m_cloudOrders(Driver::Open(m_helper.GetGateway()->GetNode())),
      m_environment(fleet->GetEnvironment())
{
    if (settings.sidelinkLoss)
    {
        m_helper.GetSidelink().GetChannel()->SetPropagationLossModel(settings.sidelinkLoss);
    }
    if (settings.controlPlane)
    {
        settings.controlPlane->InstallCloud(m_helper.GetGateway());
    }
    SetLocalMean(*m_helper.GetUu().GetChannel());
    SetLocalMean(*m_helper.GetSidelink().GetChannel());
    m_recorder.WatchEndpoint(m_helper.GetGateway());
    m_recorder.WatchChannel(m_helper.GetSidelink().GetChannel());
    m_recorder.WatchChannel(m_helper.GetUu().GetChannel());
    fleet->TraceConnectWithoutContext("Enter", MakeCallback(&PacketNetwork::Enter, this));
    fleet->TraceConnectWithoutContext("Leave", MakeCallback(&PacketNetwork::Leave, this));
    fleet->TraceConnectWithoutContext("Move", MakeCallback(&PacketNetwork::Move, this));
    Simulator::Schedule(settings.origin - Simulator::Now(), &PacketRecorder::Start, &m_recorder);
}

RelayHelper&
PacketNetwork::GetHelper()
{
    return m_helper;
}

PacketRecorder&
PacketNetwork::GetRecorder()
{
    return m_recorder;
}

bridge::Road&
PacketNetwork::GetRoad()
{
    return m_road;
}

Ptr<UuBaseStationNetDevice>
PacketNetwork::AddBaseStation(Ptr<Node> node)
{
    const auto cell = m_helper.InstallBaseStation(node);
    cell->AssignStreams(IdOf(cell->GetMac()) * STREAMS_PER_STATION);
    m_recorder.WatchRadio(cell);
    m_cells.emplace_back(cell);
    return cell;
}

void
PacketNetwork::SwitchOffAt(Ptr<RadioNetDevice> cell, Time time)
{
    if (time <= Simulator::Now())
    {
        cell->SwitchOff();
    }
    else
    {
        Simulator::Schedule(time - Simulator::Now(), &RadioNetDevice::SwitchOff, cell);
    }
}

awareness::ReceptionMeter&
PacketNetwork::MeterReception(const awareness::ReceptionMeter::Settings& settings)
{
    m_recorder.SetMeter(&m_meter.emplace(m_environment, settings));
    return *m_meter;
}

Ptr<RadioNetDevice>
PacketNetwork::AddRoadsideUnit(Ptr<Node> node, const awareness::BeaconSettings& beacons, Time offAt)
{
    const auto [host, radio] = m_helper.InstallRoadsideUnit(node);
    const StationId id = host->GetId();
    radio->AssignStreams(id * STREAMS_PER_STATION + 1);
    m_recorder.WatchEndpoint(host);
    m_recorder.WatchRadio(radio);
    m_roadsideRadios.push_back(radio);
    if (m_meter)
    {
        m_meter->AddStation(id, radio);
    }
    if (beacons.rateHz > 0)
    {
        m_phases->SetStream(id * STREAMS_PER_STATION);
        m_roadsideBeacons.emplace_back(awareness::BeaconSender::Open(node),
                                       radio,
                                       beacons,
                                       m_phases->GetValue());
    }
    if (offAt != Time::Max())
    {
        Simulator::Schedule(Max(Time(), offAt - Simulator::Now()), [this, id, off = radio] {
            if (m_meter)
            {
                m_meter->RemoveStation(id);
            }
            off->SwitchOff();
        });
    }
    return radio;
}

void
PacketNetwork::AddHost(Ptr<UuBaseStationNetDevice> cell)
{
    m_recorder.WatchEndpoint(m_helper.InstallHost(cell));
}

void
PacketNetwork::ConnectToLights(StationId id, Ptr<Node> node)
{
    node->AggregateObject(CreateObject<TrafficLights>(&m_road, id));
}

void
PacketNetwork::SetName(StationId vehicle, const std::string& name)
{
    m_present.at(vehicle)->driver->m_name = name;
}

void
PacketNetwork::AddStream(StationId vehicle, uint32_t payloadBytes, double rateHz)
{
    OnBoardUnit& unit = *m_present.at(vehicle);
    m_phases->SetStream((vehicle + 1) * STREAMS_PER_STATION - 1);
    StartFlow(unit, unit.service, CLOUD, payloadBytes, rateHz);
}

void
PacketNetwork::OrderChecks(const StationId* routes,
                           const uint16_t* pathIds,
                           size_t count,
                           const StationId* senders,
                           const int64_t* duesNs,
                           size_t senderCount,
                           int64_t deadlineNs,
                           int64_t switchoverNs)
{
    bridge::CheckRound round{{}, {}, NanoSeconds(deadlineNs), NanoSeconds(switchoverNs)};
    for (const uint16_t pathId : std::span(pathIds, count))
    {
        round.paths.emplace_back(pathId, TakeRoute(routes));
    }
    for (size_t i = 0; i < senderCount; ++i)
    {
        round.dues[senders[i]] = NanoSeconds(duesNs[i]);
    }
    m_settings.controlPlane->OrderChecks(round);
}

void
PacketNetwork::OrderPaths(const StationId* routes,
                          const int64_t* switchoversNs,
                          size_t count,
                          const StationId* backups,
                          const uint8_t* keepOneIn)
{
    std::vector<bridge::Activation> activations;
    activations.reserve(count);
    for (size_t i = 0; i < count; ++i)
    {
        activations.push_back({NanoSeconds(switchoversNs[i]),
                               TakeRoute(routes),
                               backups ? TakeRoute(backups) : Route{},
                               keepOneIn ? keepOneIn[i] : uint8_t{1}});
    }
    m_settings.controlPlane->OrderPaths(activations);
}

void
PacketNetwork::OrderTraffic(StationId vehicle, double speedMps, const std::string& edges)
{
    Driver::SendOrder(m_cloudOrders, vehicle, speedMps, edges);
}

PacketNetwork::OnBoardUnit&
PacketNetwork::GetUnit(Ptr<Node> node)
{
    OnBoardUnit& unit = m_units[node->GetId()];
    if (!unit.device)
    {
        unit.device = m_helper.InstallVehicle(node);
        if (m_settings.controlPlane)
        {
            m_settings.controlPlane->InstallVehicle(unit.device);
        }
        unit.service = OpenService(unit.device);
        if (m_settings.beacons.rateHz > 0)
        {
            unit.beaconSocket = awareness::BeaconSender::Open(node);
        }
        unit.driver = CreateObject<Driver>();
        node->AggregateObject(unit.driver);
        Driver::Open(node)->SetRecvCallback(
            MakeCallback(&Driver::Receive, PeekPointer(unit.driver)));
        m_recorder.WatchEndpoint(unit.device);
        m_recorder.WatchRadio(unit.device->GetSidelink());
        m_recorder.WatchRadio(unit.device->GetTerminal());
    }
    return unit;
}

void
PacketNetwork::Enter(StationId id, Ptr<Node> node)
{
    OnBoardUnit& unit = GetUnit(node);
    m_present[id] = &unit;
    unit.driver->m_vehicle = id;
    unit.driver->m_road = &m_road;
    m_phases->SetStream(id * STREAMS_PER_STATION);
    unit.device->AssignStreams(id * STREAMS_PER_STATION + 1);
    // A used node still has the reach of its last vehicle.
    m_helper.GetUu().GetChannel()->SetReach(*unit.device->GetTerminal(), {});
    RelayHelper::SwitchOn(unit.device, id);
    unit.device->GetTerminal()->AttachAtOnce();

    // Drawn in any case, so that the service's phases are the same for every controller.
    const Time reportPhase = Seconds(m_phases->GetValue(0, REPORT_SPREAD_S));
    if (m_settings.reports && m_settings.controlPlane)
    {
        m_settings.controlPlane->StartReports(
            unit.device,
            GetFirstInstant(reportPhase, m_settings.cycle, Simulator::Now()));
    }
    if (m_settings.surveyLead.IsStrictlyPositive() && m_settings.controlPlane)
    {
        const double turn = reportPhase.GetSeconds() / REPORT_SPREAD_S;
        m_settings.controlPlane->StartSurveys(unit.device, GetSurveyTimes(turn));
    }
    StartFlow(unit, unit.service, CLOUD, m_settings.serviceBytes, m_settings.uplinkHz);
    StartFlow(unit, m_cloudService, id, m_settings.serviceBytes, m_settings.downlinkHz);
    if (m_meter)
    {
        m_meter->AddStation(id, unit.device->GetSidelink());
    }
    if (m_settings.beacons.rateHz > 0)
    {
        unit.beacons.emplace(unit.beaconSocket,
                             unit.device->GetSidelink(),
                             m_settings.beacons,
                             m_phases->GetValue());
    }
}

void
PacketNetwork::Move(std::span<const bridge::Course> courses)
{
    std::vector<Mover> onSidelink;
    std::vector<Mover> onUu;
    for (const bridge::Course& course : courses)
    {
        if (!course.isUnequipped)
        {
            const RelayNetDevice& device = *m_present.at(course.vehicle)->device;
            const double driveM =
                std::abs(course.nextXM - course.xM) + std::abs(course.nextYM - course.yM);
            onSidelink.emplace_back(PeekPointer(device.GetSidelink()), driveM);
            onUu.emplace_back(PeekPointer(device.GetTerminal()), driveM);
        }
    }
    for (const Ptr<RadioNetDevice>& cell : m_cells)
    {
        onUu.emplace_back(PeekPointer(cell), 0);
    }
    for (const Ptr<RadioNetDevice>& radio : m_roadsideRadios)
    {
        onSidelink.emplace_back(PeekPointer(radio), 0);
    }
    SetReaches(*m_helper.GetSidelink().GetChannel(), onSidelink);
    SetReaches(*m_helper.GetUu().GetChannel(), onUu);
}

Time
PacketNetwork::GetFirstInstant(Time phase, Time period, Time earliest) const
{
    const Time wait = Rem(m_settings.origin + phase - earliest, period);
    return earliest + (wait.IsStrictlyNegative() ? wait + period : wait);
}

bridge::SurveyTimes
PacketNetwork::GetSurveyTimes(double turn) const
{
    const Time phase = Seconds((turn - 1) * SURVEY_SPREAD_S) - m_settings.surveyLead;
    bridge::SurveyTimes times{GetFirstInstant(phase, m_settings.cycle, Simulator::Now()), {}};
    // Every vehicle's checks are over before the first survey leaves.
    for (uint32_t check = 0; check < m_settings.surveyChecks; ++check)
    {
        const double share = (check + 1 - turn) / m_settings.surveyChecks;
        times.checkLeads.push_back(
            Seconds(turn * SURVEY_SPREAD_S + share * SURVEY_CHECKS_WITHIN_S));
    }
    return times;
}

SteadyFlow::Inlet
PacketNetwork::OpenService(Ptr<RelayEndpoint> device) const
{
    if (m_settings.takesShortcuts)
    {
        device->TakeShortcuts();
    }
    return SteadyFlow::Open(device);
}

void
PacketNetwork::StartFlow(OnBoardUnit& unit,
                         const SteadyFlow::Inlet& from,
                         StationId to,
                         uint32_t bytes,
                         double rateHz)
{
    const double share = m_phases->GetValue();
    if (rateHz > 0)
    {
        const Time period = Seconds(1 / rateHz);
        const Time earliest = std::max(m_settings.origin, Simulator::Now());
        unit.flows.emplace_back(from,
                                to,
                                bytes,
                                GetFirstInstant(period * share, period, earliest),
                                period);
    }
}

void
PacketNetwork::Leave(StationId id, Ptr<Node>)
{
    OnBoardUnit& unit = *m_present.extract(id).mapped();
    bridge::StopApplications(unit.device->GetNode());
    unit.driver->m_road = nullptr;
    unit.flows.clear();
    unit.beacons.reset();
    if (m_meter)
    {
        m_meter->RemoveStation(id);
    }
    if (m_settings.controlPlane)
    {
        m_settings.controlPlane->Reset(unit.device);
    }
    unit.device->SwitchOff();
    // Later, because an order for this vehicle may yet be given.
    Simulator::Schedule(2 * m_settings.cycle,
                        &RelayGatewayNetDevice::Forget,
                        m_helper.GetGateway(),
                        id);
}

Route
PacketNetwork::GetPathInUse(StationId vehicle) const
{
    Route route = m_present.at(vehicle)->device->GetDataRoute();
    route.back() = GetCell(route[route.size() - 2]);
    return route;
}

std::vector<StationId>
PacketNetwork::ListPathsInUse() const
{
    std::vector<StationId> routes;
    for (const auto& [vehicle, unit] : m_present)
    {
        const Route route = GetPathInUse(vehicle);
        routes.push_back(route.size());
        routes.insert(routes.end(), route.begin(), route.end());
    }
    return routes;
}

std::vector<StationId>
PacketNetwork::ListDiscoverers() const
{
    std::vector<StationId> vehicles;
    for (const auto& [vehicle, unit] : m_present)
    {
        if (unit->device->IsDataRouteDiscovered())
        {
            vehicles.push_back(vehicle);
        }
    }
    return vehicles;
}

void
PacketNetwork::GetCells(const StationId* vehicles, size_t count, StationId* cells) const
{
    std::transform(vehicles, vehicles + count, cells, [this](StationId id) { return GetCell(id); });
}

StationId
PacketNetwork::GetCell(StationId vehicle) const
{
    const auto unit = m_present.find(vehicle);
    return unit == m_present.end() ? NOBODY : unit->second->device->GetCellId();
}

void
PacketNetwork::Finish()
{
    m_recorder.Freeze();
    for (const Ptr<RadioNetDevice>& radio : m_roadsideRadios)
    {
        radio->SwitchOff();
    }
    while (!m_present.empty())
    {
        Leave(m_present.begin()->first, nullptr);
    }
    Simulator::Stop(m_helper.GetGateway()->GetBackhaulDelay() + NanoSeconds(1));
    Simulator::Run();
    m_recorder.Close();
}

} // namespace ns3
