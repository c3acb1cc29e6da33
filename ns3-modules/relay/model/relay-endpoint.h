#ifndef RELAY_ENDPOINT_H
#define RELAY_ENDPOINT_H

#include "ip-start.h"
#include "pc5-links.h"
#include "period-detector.h"
#include "relay-header.h"

#include "ns3/radio-net-device.h"

#include <functional>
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

    /// Lets packets go round parts of ns-3, which is quicker. Only if nothing watches or sets
    /// those.
    virtual void TakeShortcuts();

    /// Takes the shortcut round the socket and IP. False, with the payload untouched, if it cannot.
    bool SendDatagram(Ptr<Packet> payload, const relay::Datagram& datagram);

    using DatagramHandler = std::function<void(Ptr<Packet> payload, relay::StationId from)>;

    /// The same shortcut for what arrives at this port. An empty handler discards it.
    void SetDatagramHandler(uint16_t port, DatagramHandler handler);

    /// Sets up the link to a neighbour ahead of its use, if the radio needs one.
    void PrepareLink(relay::StationId neighbour);

  protected:
    void DoDispose() override;

    /// The radio by which it reaches its neighbours.
    void SetV2vRadio(Ptr<RadioNetDevice> radio);
    /// Over that radio, and for a unicast once its link is up. The frame has its header.
    bool SendToNeighbour(Ptr<Packet> frame, relay::StationId neighbour);
    /// For each frame that was sent to this station. @return whether it only served the link
    bool TakeForLink(Ptr<const Packet> payload, const RelayHeader& header);
    /// For a frame whose link could not be set up.
    virtual void GiveUpUnlinked(Ptr<Packet> frame);
    void ForgetLinks();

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
    void TagIfPeriodic(Packet& packet, relay::StationId destination, const relay::IpStart& ip);

    /// Null if the packet must go up through IP.
    const DatagramHandler* FindHandler(const relay::IpStart& ip) const;

    Ptr<RadioNetDevice> m_v2vRadio;
    std::optional<relay::Pc5Links> m_links; ///< If that needs them
    bool m_setsUpLinks{};
    Time m_linkSetupTimeout;
    Time m_linkIdleTime;
    relay::PeriodDetector m_periods;
    bool m_takesShortcuts{false};
    std::vector<std::pair<uint16_t, DatagramHandler>> m_handlers; ///< By port
    bool m_fallsBack{};
    double m_weakForControlDbm{};
    TracedCallback<Ptr<const Packet>, RelayHeader::Type, relay::StationId, relay::StationId>
        m_originateTrace;
    TracedCallback<Ptr<const Packet>> m_arriveTrace;
};

} // namespace ns3

#endif
