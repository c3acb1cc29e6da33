#ifndef RELAY_ENDPOINT_H
#define RELAY_ENDPOINT_H

#include "ip-start.h"
#include "pc5-links.h"
#include "period-detector.h"
#include "relay-header.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/radio-net-device.h"

#include <functional>
#include <optional>
#include <set>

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
    Ptr<Channel> GetChannel() const override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) final;

    /// The radio by which it reaches its neighbours, of whatever technology. Null if it has none.
    Ptr<RadioNetDevice> GetSidelink() const;

    /// Call once it is an interface of its node's IP.
    void JoinIp();

    /// UDP to these ports is a routing protocol's control.
    void SetRoutingPorts(std::set<uint16_t> ports);

    /// For an IP packet that starts here, and waits for a route before it is sent.
    void BeginRouted(Ptr<Packet> packet);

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
        relay::StationId nextHop; ///< The destination, unless IP has a route by way of another
        bool isRouted;            ///< IP forwards it from station to station
        bool oneHop;              ///< Its time to live is 1
        relay::Route route;       ///< From its RouteTag, if that fits its two ends
    };

    virtual bool Dispatch(Ptr<Packet> packet, const Request& request) = 0;
    void NoteOrigin(Ptr<const Packet> payload, RelayHeader::Type type, relay::StationId to);

    /// Adds the header, and the priority that the radios go by.
    static void Wrap(Ptr<Packet> payload, const RelayHeader& header);

    void Arrive(Ptr<Packet> payload, const RelayHeader& header);

    bool FallsBack() const;

  private:
    /// Reads what an IP packet asks for, and tells the trace of one that starts here.
    Request Accept(Ptr<Packet> packet, relay::StationId nextHop);
    RelayHeader::Type TypeOf(const relay::IpStart& ip) const;

    void NoteIpDrop(const Ipv4Header& ip,
                    Ptr<const Packet> packet,
                    Ipv4L3Protocol::DropReason reason,
                    Ptr<Ipv4> stack,
                    uint32_t interface);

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
    std::set<uint16_t> m_routingPorts;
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
