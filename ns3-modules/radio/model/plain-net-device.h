#ifndef PLAIN_NET_DEVICE_H
#define PLAIN_NET_DEVICE_H

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/traced-callback.h"

namespace ns3
{

/// Why a device gave a packet up.
enum class DropReason : uint8_t
{
    QUEUE_FULL,
    EXPIRED,
    RETRIES_EXHAUSTED,
    NO_COVERAGE,
    SWITCHED_OFF,
    TOO_LARGE,
    NO_ROUTE,
    RECEIVER_GONE, ///< The next hop had left the map, or was off
    CONGESTION,    ///< Held back by congestion control, or by an order to thin the data
    NO_LINK,       ///< The next hop did not answer the set-up of a link
    WITHDRAWN,     ///< By its sender, before it was on the air
};

const char* ToString(DropReason reason);

/// Whether the next hop failed to answer, which tells of the link and not of the sender.
bool IsUnanswered(DropReason reason);

/// The bookkeeping that ns-3 asks of every device with 48-bit addresses.
class PlainNetDevice : public NetDevice
{
  public:
    using DropCallback = void (*)(Ptr<const Packet> packet, DropReason reason);

    static TypeId GetTypeId();

    Mac48Address GetMac() const
    {
        return m_address;
    }

    bool IsLinkUp() const final
    {
        return m_linkUp;
    }

    /// It is offered each packet that would be dropped, and returns whether it takes it.
    void SetRescuer(const Callback<bool, Ptr<const Packet>, DropReason>& rescuer);

    /// Drops the packet with this uid, if it is waiting and none of it has been on the air.
    virtual bool Withdraw(uint64_t uid)
    {
        return false;
    }

    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    uint16_t GetMtu() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;
    bool SupportsSendFrom() const override;

  protected:
    void DoDispose() override;
    void SetLinkUp(bool up);
    virtual void HandUp(Ptr<Packet> packet, uint16_t protocol, Mac48Address from, Mac48Address to);

    /// Always false, for use as the result of Send.
    bool Drop(Ptr<const Packet> packet, DropReason reason);

  private:
    Ptr<Node> m_node;
    uint32_t m_ifIndex{0};
    Mac48Address m_address;
    uint16_t m_mtu{};
    bool m_linkUp{true};
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_promiscuousReceive;
    Callback<bool, Ptr<const Packet>, DropReason> m_rescuer;
    TracedCallback<> m_linkChanged;
    TracedCallback<Ptr<const Packet>, DropReason> m_dropTrace;
};

} // namespace ns3

#endif
