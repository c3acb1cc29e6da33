#ifndef RELAY_ENDPOINT_H
#define RELAY_ENDPOINT_H

#include "period-detector.h"
#include "relay-header.h"

#include "ns3/plain-net-device.h"
#include "ns3/radio-frame.h"

#include <optional>

namespace ns3
{

/// What a vehicle's and the cloud's relay layer share: the place where IP packets enter and leave.
class RelayEndpoint : public PlainNetDevice
{
  public:
    static constexpr uint16_t PROTOCOL = 0x88B5; ///< IEEE 802's local experimental EtherType

    using OriginateCallback = void (*)(Ptr<const Packet> payload,
                                       RelayHeader::Type type,
                                       relay::StationId source,
                                       relay::StationId destination);

    static TypeId GetTypeId();

    relay::StationId GetId() const;
    bool NeedsArp() const override;

    /// Whether a cell of this strength is better avoided by control that knows another way.
    bool IsWeakForControl(double cellStrengthDbm) const;

    /// UDP to this port ends here, which spares IP the work of taking it to a sink.
    void SetDiscardPort(uint16_t port);

  protected:
    struct Request
    {
        RelayHeader::Type type;
        relay::StationId destination;
        bool oneHop;        ///< Its time to live is 1
        relay::Route route; ///< From its RouteTag, if that fits its two ends
    };

    /// Reads what an IP packet asks for, and tells the trace of it.
    Request Accept(Ptr<Packet> packet);
    void NoteOrigin(Ptr<const Packet> payload, RelayHeader::Type type, relay::StationId to);

    /// Adds the header, and the priority that the radios go by.
    static void Wrap(Ptr<Packet> payload, const RelayHeader& header);

    void Arrive(Ptr<Packet> payload, const RelayHeader& header);

    bool FallsBack() const;

  private:
    /// Gives a packet of a periodic flow a TrafficTag, unless its sender has.
    void TagIfPeriodic(Packet& packet, relay::StationId destination, uint8_t tos);

    bool IsForDiscardPort(const Packet& packet) const;

    relay::PeriodDetector m_periods;
    std::optional<uint16_t> m_discardPort;
    bool m_fallsBack{};
    double m_weakForControlDbm{};
    TracedCallback<Ptr<const Packet>, RelayHeader::Type, relay::StationId, relay::StationId>
        m_originateTrace;
    TracedCallback<Ptr<const Packet>> m_arriveTrace;
};

} // namespace ns3

#endif
