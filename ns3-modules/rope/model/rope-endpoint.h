#ifndef ROPE_ENDPOINT_H
#define ROPE_ENDPOINT_H

#include "rope-messages.h"

#include "ns3/mobility-model.h"
#include "ns3/reception-tag.h"
#include "ns3/socket.h"
#include "ns3/station-net-device.h"

#include <optional>

namespace ns3
{

/// What the agent and the cloud share: ROPE's UDP port, and the judgement of a link check.
class RopeEndpoint : public Object
{
  public:
    static TypeId GetTypeId();

  protected:
    void DoDispose() override;
    void Listen(Ptr<StationNetDevice> device);

    /// Without a route, the relay layer chooses one.
    void Send(const rope::Message& message,
              station::StationId to,
              const station::Route& route = {});

    static rope::Motion GetMotion(Ptr<const MobilityModel> mobility);

    /// The report for a link that qualifies.
    std::optional<rope::LinkReport> Judge(const rope::LinkCheck& check,
                                          station::StationId from,
                                          const rope::Motion& receiver,
                                          double strengthDbm,
                                          double rangeM) const;

    Time GetCycle() const;

  private:
    virtual void Handle(const rope::Message& message,
                        station::StationId from,
                        const ReceptionTag& reception) = 0;

    /// Comes before Handle, for a message from the cloud.
    virtual void NoteRouteFromCloud(const station::Route& route);

    void Receive(Ptr<Socket> socket);
    void Read(Ptr<Packet> packet, station::StationId from);

    Ptr<StationNetDevice> m_inlet;
    Ptr<Socket> m_socket;
    Time m_cycle;
    double m_thresholdDbm{};
    double m_leastConnectivity{};
};

} // namespace ns3

#endif
