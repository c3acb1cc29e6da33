#ifndef ROPE_ORDER_SENDER_H
#define ROPE_ORDER_SENDER_H

#include "rope-messages.h"

#include "ns3/relay-gateway-net-device.h"

#include <functional>
#include <map>

namespace ns3
{

/// Gets the cloud's orders to the vehicles: spread in time, by a sound way, until acknowledged.
class RopeOrderSender : public Object
{
  public:
    using Transmit =
        std::function<void(const rope::Message&, station::StationId, const station::Route&)>;

    struct Order
    {
        rope::Message message;
        station::Route path; ///< From the order's vehicle to CLOUD
        Time neededAt;
        Time uselessAt;
    };

    static TypeId GetTypeId();

    void Install(Ptr<RelayGatewayNetDevice> gateway, Transmit transmit);

    /// Whether an order is ever sent again, and so is worth acknowledging.
    bool Repeats() const;

    /**
     * Spreads the orders over the time that they have. Those with a stamp are numbered here, and
     * repeated until they are acknowledged, useless, or replaced.
     */
    void Send(std::vector<Order> orders);

    /// Stops repeating an order, as when it has been acknowledged.
    void Forget(uint32_t number);

  private:
    struct Unacknowledged
    {
        Order order;
        EventId nextAttempt;
    };

    void DoDispose() override;
    void Attempt(uint32_t number, uint8_t attempt);

    /// Empty to leave it to the relay layer.
    station::Route ChooseRoute(const station::Route& path, uint8_t attempt) const;

    Ptr<RelayGatewayNetDevice> m_gateway;
    Transmit m_transmit;
    std::map<uint32_t, Unacknowledged> m_unacknowledged;
    /// Of those, the path orders, by vehicle and switchover.
    std::map<std::pair<station::StationId, Time>, uint32_t> m_pathOrders;
    uint32_t m_lastNumber{0};
    Time m_spacing;
    Time m_repeatAfter;
    uint8_t m_mostAttempts{};
};

} // namespace ns3

#endif
