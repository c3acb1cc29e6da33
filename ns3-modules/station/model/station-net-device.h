#ifndef STATION_NET_DEVICE_H
#define STATION_NET_DEVICE_H

#include "ip-start.h"
#include "pc5-links.h"
#include "period-detector.h"
#include "station-header.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/radio-net-device.h"

#include <functional>
#include <optional>
#include <set>

namespace ns3
{

/// A station's one IP interface, over all its radios: the place where packets enter and leave.
class StationNetDevice : public PlainNetDevice
{
  public:
    static constexpr uint16_t PROTOCOL = 0x88B5; ///< IEEE 802's local experimental EtherType

    using OriginateCallback = void (*)(Ptr<const Packet> payload,
                                       StationHeader::Type type,
                                       station::StationId source,
                                       station::StationId destination);

    static TypeId GetTypeId();

    station::StationId GetId() const;
    bool NeedsArp() const override;
    Ptr<Channel> GetChannel() const override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) final;

    /// Of those that wait for their link.
    bool Withdraw(uint64_t uid) override;

    /// The radio by which it reaches its neighbours, of whatever technology. Null if it has none.
    Ptr<RadioNetDevice> GetSidelink() const;

    /// Call once it is an interface of its node's IP.
    void JoinIp();

    /// UDP to these ports is a routing protocol's control.
    void SetRoutingPorts(std::set<uint16_t> ports);

    /// For an IP packet that starts here, and waits for a route before it is sent.
    void BeginRouted(Ptr<Packet> packet);

    /// Lets packets go round parts of ns-3, which is quicker. Only if nothing watches or sets
    /// those.
    virtual void TakeShortcuts();

    /// Takes the shortcut round the socket and IP. False, with the payload untouched, if it cannot.
    bool SendDatagram(Ptr<Packet> payload, const station::Datagram& datagram);

    using DatagramHandler = std::function<void(Ptr<Packet> payload, station::StationId from)>;

    /// The same shortcut for what arrives at this port. An empty handler discards it.
    void SetDatagramHandler(uint16_t port, DatagramHandler handler);

    /// Sets up the link to a neighbour ahead of its use, if the radio needs one.
    void PrepareLink(station::StationId neighbour);

  protected:
    void DoDispose() override;

    void SetV2vRadio(Ptr<RadioNetDevice> radio);
    /// Over that radio, and for a unicast once its link is up. The frame has its header.
    bool SendToNeighbour(Ptr<Packet> frame, station::StationId neighbour);
    /// For each frame that was sent to this station. @return whether it only served the link
    bool TakeForLink(Ptr<const Packet> payload, const StationHeader& header);
    /// For a frame whose link could not be set up.
    virtual void GiveUpUnlinked(Ptr<Packet> frame);
    void ForgetLinks();

    struct Request
    {
        StationHeader::Type type;
        station::StationId destination;
        station::StationId nextHop; ///< The destination, unless IP has a route by way of another
        bool isRouted;              ///< IP forwards it from station to station
        bool oneHop;                ///< Its time to live is 1
        station::Route route;       ///< From its RouteTag, if that fits its two ends
    };

    virtual bool Dispatch(Ptr<Packet> packet, const Request& request) = 0;
    void NoteOrigin(Ptr<const Packet> payload, StationHeader::Type type, station::StationId to);

    /// Adds the header, and the priority that the radios go by.
    static void Wrap(Ptr<Packet> payload, const StationHeader& header);

    void Arrive(Ptr<Packet> payload, const StationHeader& header);

  private:
    /// Reads what an IP packet asks for, and tells the trace of one that starts here.
    Request Accept(Ptr<Packet> packet, station::StationId nextHop);
    StationHeader::Type TypeOf(const station::IpStart& ip) const;

    void NoteIpDrop(const Ipv4Header& ip,
                    Ptr<const Packet> packet,
                    Ipv4L3Protocol::DropReason reason,
                    Ptr<Ipv4> stack,
                    uint32_t interface);

    /// Gives a packet of a periodic flow a TrafficTag, unless its sender has.
    void TagIfPeriodic(Packet& packet, station::StationId destination, const station::IpStart& ip);

    /// Null if the packet must go up through IP.
    const DatagramHandler* FindHandler(const station::IpStart& ip) const;

    Ptr<RadioNetDevice> m_v2vRadio;
    std::optional<station::Pc5Links> m_links; ///< If that needs them
    bool m_setsUpLinks{};
    Time m_linkSetupTimeout;
    Time m_linkIdleTime;
    station::PeriodDetector m_periods;
    std::set<uint16_t> m_routingPorts;
    bool m_takesShortcuts{false};
    std::vector<std::pair<uint16_t, DatagramHandler>> m_handlers; ///< By port
    TracedCallback<Ptr<const Packet>, StationHeader::Type, station::StationId, station::StationId>
        m_originateTrace;
    TracedCallback<Ptr<const Packet>> m_arriveTrace;
};

} // namespace ns3

#endif
