#include "rope-order-sender.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{
using namespace rope;

NS_OBJECT_ENSURE_REGISTERED(RopeOrderSender);

namespace
{
constexpr int KEPT_FOR_REPEATS_MS = 100; // But the orders may take a third of the time in any case
}

TypeId
RopeOrderSender::GetTypeId()
{
    using Self = RopeOrderSender;
    static TypeId tid =
        TypeId("ns3::RopeOrderSender")
            .SetParent<Object>()
            .SetGroupName("Rope")
            .AddConstructor<Self>()
            .AddAttribute("Spacing",
                          "The time between two orders that were given together, if they have it.",
                          TimeValue(MilliSeconds(4)),
                          MakeTimeAccessor(&Self::m_spacing),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("RepeatAfter",
                          "How long the cloud waits for an acknowledgement.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&Self::m_repeatAfter),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("MaxAttempts",
                          "How often an order is sent; with 1, path orders are not acknowledged.",
                          UintegerValue(6),
                          MakeUintegerAccessor(&Self::m_mostAttempts),
                          MakeUintegerChecker<uint8_t>(1, 100));
    return tid;
}

void
RopeOrderSender::DoDispose()
{
    m_gateway = nullptr;
    m_transmit = nullptr;
    Object::DoDispose();
}

void
RopeOrderSender::Install(Ptr<RelayGatewayNetDevice> gateway, Transmit transmit)
{
    m_gateway = gateway;
    m_transmit = std::move(transmit);
}

bool
RopeOrderSender::Repeats() const
{
    return m_mostAttempts > 1;
}

void
RopeOrderSender::Send(std::vector<Order> orders)
{
    const int64_t count = std::ssize(orders);
    for (int64_t place = 0; place < count; ++place)
    {
        Order& order = orders[place];
        const Time spare = Max(order.neededAt - Simulator::Now(), Time(0));
        const Time spread = Max(spare / 3, spare - MilliSeconds(KEPT_FOR_REPEATS_MS));
        const Time wait = Min(m_spacing, spread / count) * place;
        if (Stamp* stamp = FindStamp(order.message))
        {
            const uint32_t number = stamp->number = ++m_lastNumber;
            if (std::holds_alternative<StampedPathOrder>(order.message))
            {
                const std::pair key(order.path.front(), order.neededAt);
                if (const auto replaced = m_pathOrders.find(key); replaced != m_pathOrders.end())
                {
                    Forget(replaced->second);
                }
                m_pathOrders[key] = number;
            }
            m_unacknowledged[number] = {
                std::move(order),
                Simulator::Schedule(wait, &RopeOrderSender::Attempt, this, number, 1)};
        }
        else if (wait.IsZero())
        {
            m_transmit(order.message, order.path.front(), ChooseRoute(order.path, 1));
        }
        else
        {
            Simulator::Schedule(wait, [this, order] {
                m_transmit(order.message, order.path.front(), ChooseRoute(order.path, 1));
            });
        }
    }
}

void
RopeOrderSender::Forget(uint32_t number)
{
    if (auto entry = m_unacknowledged.extract(number))
    {
        auto& [order, nextAttempt] = entry.mapped();
        nextAttempt.Cancel();
        if (std::holds_alternative<StampedPathOrder>(order.message))
        {
            m_pathOrders.erase({order.path.front(), order.neededAt});
        }
    }
}

void
RopeOrderSender::Attempt(uint32_t number, uint8_t attempt)
{
    auto& [order, nextAttempt] = m_unacknowledged.at(number);
    FindStamp(order.message)->attempt = attempt;
    m_transmit(order.message, order.path.front(), ChooseRoute(order.path, attempt));
    if (attempt < m_mostAttempts && Simulator::Now() + m_repeatAfter < order.uselessAt)
    {
        nextAttempt = Simulator::Schedule(m_repeatAfter,
                                          &RopeOrderSender::Attempt,
                                          this,
                                          number,
                                          attempt + 1);
    }
    else
    {
        Forget(number);
    }
}

station::Route
RopeOrderSender::ChooseRoute(const station::Route& path, uint8_t attempt) const
{
    // It joins the path at the first vehicle that has a strong cell, or else at the last.
    const auto joint =
        std::find_if(path.begin(), path.end() - 2, [this](station::StationId vehicle) {
            return !m_gateway->IsWeakForControl(vehicle);
        });
    // Every second attempt tries the other way.
    const bool isFirstChoice = attempt % 2 == 1;
    if (joint == path.begin())
    {
        return isFirstChoice || path.size() == 2 ? station::Route{} : path;
    }
    if (!isFirstChoice || !std::isfinite(m_gateway->GetCellStrengthDbm(*joint)))
    {
        return {};
    }
    station::Route route(path.begin(), joint + 1);
    route.push_back(station::CLOUD);
    return route;
}

} // namespace ns3
