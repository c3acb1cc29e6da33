#ifndef ROPE_AGENT_H
#define ROPE_AGENT_H

#include "rope-endpoint.h"

#include "ns3/relay-net-device.h"

namespace ns3
{

/// ROPE on board: it reports, checks links when told to, and switches to the path it is given.
class RopeAgent : public RopeEndpoint
{
  public:
    static TypeId GetTypeId();

    void Install(Ptr<RelayNetDevice> device);

    /// Reports once a cycle from then on.
    void StartReports(Time firstAt);
    void StopReports();

  private:
    void DoDispose() override;
    void Handle(const rope::Message& message,
                relay::StationId from,
                const ReceptionTag& reception) override;
    void SendReport();
    void SendLinkChecks(const rope::CheckOrder& order);

    Ptr<RelayNetDevice> m_device;
    Ptr<MobilityModel> m_mobility;
    EventId m_nextReport;
    double m_rangeM{};
};

} // namespace ns3

#endif
