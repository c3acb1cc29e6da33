#include "its-g5-channel.h"

#include "ofdm.h"

#include "ns3/double.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(ItsG5Channel);

TypeId
ItsG5Channel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::ItsG5Channel")
            .SetParent<RadioChannel>()
            .SetGroupName("ItsG5")
            .AddConstructor<ItsG5Channel>()
            .AddAttribute("MinInterference",
                          "The power in dBm below which a signal is passed over.",
                          DoubleValue(-105),
                          MakeDoubleAccessor(&ItsG5Channel::m_leastInterferenceDbm),
                          MakeDoubleChecker<double>(-200, -60))
            .AddAttribute("MinBroadcastSnr",
                          "The SNR in dB below which a radio is not a receiver of a broadcast.",
                          DoubleValue(-3),
                          MakeDoubleAccessor(&ItsG5Channel::m_leastBroadcastSnrDb),
                          MakeDoubleChecker<double>());
    return tid;
}

void
ItsG5Channel::DoDispose()
{
    m_radios.clear();
    m_byAddress.clear();
    RadioChannel::DoDispose();
}

std::size_t
ItsG5Channel::GetNDevices() const
{
    return m_radios.size();
}

Ptr<NetDevice>
ItsG5Channel::GetDevice(std::size_t index) const
{
    return m_radios.at(index);
}

void
ItsG5Channel::SetReach(const RadioNetDevice& radio, const Disc& reach)
{
    m_reaches[static_cast<const ItsG5NetDevice&>(radio).m_place] = reach;
}

size_t
ItsG5Channel::Add(Ptr<ItsG5NetDevice> device)
{
    m_radios.push_back(device);
    m_reaches.emplace_back();
    m_byAddress[device->GetMac()] = PeekPointer(device);
    return m_radios.size() - 1;
}

void
ItsG5Channel::Readdress(ItsG5NetDevice* device, Mac48Address old)
{
    if (const auto entry = m_byAddress.find(old);
        entry != m_byAddress.end() && entry->second == device)
    {
        m_byAddress.erase(entry);
    }
    m_byAddress[device->GetMac()] = device;
}

ItsG5NetDevice*
ItsG5Channel::Find(Mac48Address address) const
{
    const auto entry = m_byAddress.find(address);
    return entry != m_byAddress.end() && entry->second->IsLinkUp() ? entry->second : nullptr;
}

void
ItsG5Channel::Transmit(itsg5::Frame frame)
{
    ItsG5NetDevice& sender = *frame.sender;
    frame.number = ++m_lastFrame;
    Strengths strengths;
    std::vector<ItsG5NetDevice*> near;
    for (const Ptr<ItsG5NetDevice>& each : m_radios)
    {
        ItsG5NetDevice* receiver = PeekPointer(each);
        if (receiver == &sender || !receiver->IsLinkUp() ||
            !m_reaches[sender.m_place].Overlaps(m_reaches[receiver->m_place]))
        {
            continue;
        }
        const double rssDbm =
            m_loss->CalcRxPower(sender.m_txPowerDbm, sender.GetMobility(), receiver->GetMobility());
        if (rssDbm >= m_leastInterferenceDbm || receiver == frame.addressee)
        {
            strengths.emplace_back(receiver, rssDbm);
        }
        if (rssDbm >= m_leastInterferenceDbm && receiver->BeginSignal(frame, rssDbm))
        {
            near.push_back(receiver);
        }
    }
    Simulator::Schedule(Time(itsg5::DETECTION_NS), [frame, near = std::move(near)] {
        for (ItsG5NetDevice* receiver : near)
        {
            receiver->DetectPreamble(frame, frame.startNs + itsg5::DETECTION_NS);
        }
    });
    Simulator::Schedule(
        Time(frame.endNs - frame.startNs),
        [this, frame, strengths = std::move(strengths)] { EndFrame(frame, strengths); });
}

void
ItsG5Channel::EndFrame(const itsg5::Frame& frame, const Strengths& strengths)
{
    const Ptr<itsg5::Msdu>& msdu = frame.msdu;
    const bool isBroadcast = IsGroup(msdu->destination);
    std::vector<Reception> receptions;
    for (const auto& [receiver, rssDbm] : strengths)
    {
        const Reception reception = receiver->EndSignal(frame, rssDbm, frame.endNs);
        if (receiver->IsLinkUp() && (isBroadcast ? reception.snrDb >= m_leastBroadcastSnrDb
                                                 : reception.address == msdu->destination))
        {
            receptions.push_back(reception);
        }
    }
    if (frame.isAck || msdu->isAbandoned)
    {
        return;
    }
    if (!isBroadcast && receptions.empty())
    {
        ItsG5NetDevice* addressee = Find(msdu->destination);
        receptions.push_back({msdu->destination,
                              addressee,
                              addressee ? Outcome::OUT_OF_RANGE : Outcome::RECEIVER_GONE});
    }
    if (!isBroadcast && receptions.front().outcome == Outcome::DELIVERED &&
        std::exchange(msdu->isDelivered, true))
    {
        receptions.front().outcome = Outcome::SEGMENT_DELIVERED; // A copy, since its ACK was lost
    }
    Record({.start = Time(frame.startNs),
            .packet = *msdu->packet,
            .sender = frame.sender->GetMac(),
            .destination = msdu->destination,
            .receptions = receptions,
            .bytes = msdu->packet->GetSize(),
            .attempt = msdu->attempts,
            .airTime = Time(frame.endNs - frame.startNs)});
    for (const Reception& reception : receptions)
    {
        if (reception.outcome == Outcome::DELIVERED)
        {
            static_cast<ItsG5NetDevice*>(reception.receiver)
                ->Receive(*msdu, frame.sender->GetMac(), reception.rssDbm);
        }
    }
}

} // namespace ns3
