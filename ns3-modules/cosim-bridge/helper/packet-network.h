#ifndef PACKET_NETWORK_H
#define PACKET_NETWORK_H

#include "ns3/beacon-sender.h"
#include "ns3/control-plane.h"
#include "ns3/driver.h"
#include "ns3/fleet.h"
#include "ns3/packet-recorder.h"
#include "ns3/relay-helper.h"
#include "ns3/steady-flow.h"
#include "ns3/traffic-lights.h"

#include <list>

namespace ns3
{

/// Gives each vehicle of a fleet its radios, its agent and its service for as long as it is there.
class PacketNetwork
{
  public:
    struct Settings
    {
        Ptr<V2vRadio> v2vRadio;         ///< Null for the relay layer's default
        Ptr<ControlPlane> controlPlane; ///< Null if nothing is reported or ordered
        bool reports{true};
        Time surveyLead;          ///< Of the last survey before a cycle's end; zero for none
        uint32_t surveyChecks{0}; ///< The link check messages that go before each
        Time cycle{Seconds(1)};
        Time origin; ///< The start of a cycle, and of the service
        uint32_t serviceBytes{300};
        double uplinkHz{0};
        double downlinkHz{0};
        bool takesShortcuts{false};             ///< As in RelayEndpoint::TakeShortcuts
        Ptr<PropagationLossModel> sidelinkLoss; ///< Null if it is that of Uu
        awareness::BeaconSettings beacons;
    };

    PacketNetwork(Ptr<Fleet> fleet, Ptr<PropagationLossModel> loss, const Settings& settings);

    RelayHelper& GetHelper();
    PacketRecorder& GetRecorder();
    bridge::Road& GetRoad();

    Ptr<UuBaseStationNetDevice> AddBaseStation(Ptr<Node> node);
    static void SwitchOffAt(Ptr<RadioNetDevice> cell, Time time);

    /// Call before any station is added. The recorder says which kinds are counted.
    awareness::ReceptionMeter& MeterReception(const awareness::ReceptionMeter::Settings& settings);

    /// @return its radio
    Ptr<RadioNetDevice> AddRoadsideUnit(Ptr<Node> node,
                                        const awareness::BeaconSettings& beacons,
                                        Time offAt = Time::Max());

    /// Lets a base station run applications.
    void AddHost(Ptr<UuBaseStationNetDevice> cell);

    /// Lets the applications of a mast, or of the cloud, read and set the lights.
    void ConnectToLights(relay::StationId id, Ptr<Node> node);

    void SetName(relay::StationId vehicle, const std::string& name);

    /// A further flow of the service, from a vehicle that is there to the cloud.
    void AddStream(relay::StationId vehicle, uint32_t payloadBytes, double rateHz);

    /**
     * This and the next take routes as ListPathsInUse gives them. With senders, each vehicle of the
     * routes is among them, with the time of its link check messages.
     */
    void OrderChecks(const relay::StationId* routes,
                     const uint16_t* pathIds,
                     size_t count,
                     const relay::StationId* senders,
                     const int64_t* duesNs,
                     size_t senderCount,
                     int64_t deadlineNs,
                     int64_t switchoverNs);
    void OrderPaths(const relay::StationId* routes,
                    const int64_t* switchoversNs,
                    size_t count,
                    const relay::StationId* backups = nullptr,
                    const uint8_t* keepOneIn = nullptr);

    void OrderTraffic(relay::StationId vehicle, double speedMps, const std::string& edges);

    /**
     * The stations that a vehicle's data would cross now. The last is the base station that serves
     * the one before it, or NOBODY.
     */
    relay::Route GetPathInUse(relay::StationId vehicle) const;

    /// For each vehicle that is there, in the order of their ids: the length, then the stations.
    std::vector<relay::StationId> ListPathsInUse() const;

    /// The vehicles whose path leads through a relay that they found by themselves.
    std::vector<relay::StationId> ListDiscoverers() const;

    /// NOBODY if the vehicle is not there, or no base station serves it.
    relay::StationId GetCell(relay::StationId vehicle) const;
    void GetCells(const relay::StationId* vehicles, size_t count, relay::StationId* cells) const;

    /// Silences the radios, lets what has crossed them reach the cloud, and closes the record.
    void Finish();

  private:
    /// What a vehicle carries.
    struct OnBoardUnit
    {
        Ptr<RelayNetDevice> device;
        Ptr<Driver> driver;
        SteadyFlow::Inlet service;
        std::list<SteadyFlow> flows;
        Ptr<Socket> beaconSocket;
        std::optional<awareness::BeaconSender> beacons;
    };

    void Enter(relay::StationId id, Ptr<Node> node);
    void Leave(relay::StationId id, Ptr<Node> node);
    /// Tells the channels how far the radios can be heard during the step.
    void Move(std::span<const bridge::Course> courses);
    OnBoardUnit& GetUnit(Ptr<Node> node);

    /// The first instant from `earliest` on that lies a whole number of periods from the phase.
    Time GetFirstInstant(Time phase, Time period, Time earliest) const;
    /// `turn`, from 0 to 1, is the vehicle's place among the others.
    bridge::SurveyTimes GetSurveyTimes(double turn) const;
    SteadyFlow::Inlet OpenService(Ptr<RelayEndpoint> device) const;
    void StartFlow(OnBoardUnit& unit,
                   const SteadyFlow::Inlet& from,
                   relay::StationId to,
                   uint32_t bytes,
                   double rateHz);

    Settings m_settings;
    RelayHelper m_helper;
    SteadyFlow::Inlet m_cloudService;
    Ptr<Socket> m_cloudOrders;
    std::vector<Ptr<RadioNetDevice>> m_cells;
    std::vector<Ptr<RadioNetDevice>> m_roadsideRadios;
    std::list<awareness::BeaconSender> m_roadsideBeacons;
    Ptr<CityGeometry> m_environment;
    std::optional<awareness::ReceptionMeter> m_meter;
    bridge::Road m_road;
    PacketRecorder m_recorder;
    Ptr<UniformRandomVariable> m_phases{CreateObject<UniformRandomVariable>()};
    std::map<uint32_t, OnBoardUnit> m_units; ///< By node
    std::map<relay::StationId, OnBoardUnit*> m_present;
};

} // namespace ns3

#endif
