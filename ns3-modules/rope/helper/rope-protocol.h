#ifndef ROPE_PROTOCOL_H
#define ROPE_PROTOCOL_H

#include "ns3/packet-network.h"
#include "ns3/rope-rows.h"

namespace ns3
{

class RopeAgent;
class RopeCloud;

/// Carries a controller's contract with ROPE's messages: an agent in each vehicle, and the cloud.
class RopeProtocol : public FleetProtocol
{
  public:
    struct Settings
    {
        Time cycle;
        bool reports{true};
        Time surveyLead;        ///< Of the last survey before a cycle's end; zero for none
        uint32_t surveyLcms{0}; ///< The link check messages that go before each
    };

    /// The network must have the relay layer.
    RopeProtocol(PacketNetwork& network, const Settings& settings);

    /**
     * Here and below, each route is its length and then its stations. With senders, each vehicle of
     * the routes is among them, with the time of its link check messages.
     */
    void OrderChecks(const station::StationId* routes,
                     const uint16_t* pathIds,
                     size_t count,
                     const station::StationId* senders,
                     const int64_t* duesNs,
                     size_t senderCount,
                     int64_t deadlineNs,
                     int64_t switchoverNs);
    void OrderPaths(const station::StationId* routes,
                    const int64_t* switchoversNs,
                    size_t count,
                    const station::StationId* backups,
                    const uint8_t* keepOneIn,
                    const uint8_t* cycles);
    void OrderBroadcastChecks(const station::StationId* vehicles,
                              size_t count,
                              uint8_t lcms,
                              uint8_t cycles);

    /// What has reached the cloud since the last call.
    std::vector<rope::ReportRow> TakeReports();
    std::vector<rope::LinkReportRow> TakeLinkReports();
    std::vector<rope::MeasurementRow> TakeMeasurements();

  private:
    void Equip(Ptr<VehicleNetDevice> device) override;
    void Enter(Ptr<VehicleNetDevice> device) override;
    void Leave(station::StationId id) override;

    PacketNetwork& m_network;
    Settings m_settings;
    RopeCloud* m_cloud; ///< Its node owns it, as does each agent's
    std::map<station::StationId, RopeAgent*> m_present;
};

} // namespace ns3

#endif
