#include "its-g5-channel.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/wifi-ppdu.h"

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(ItsG5Channel);

namespace
{
constexpr double LIGHT_M_PER_NS = 0.299792458;
// A frame is judged within the SIFS after it, so before its acknowledgement or its repeat.
constexpr int64_t LONGEST_FLIGHT_NS = 20'000;
} // namespace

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
ItsG5Channel::Transmit(ItsG5NetDevice& sender,
                       const Ptr<const WifiPpdu>& ppdu,
                       const Ptr<itsg5::Msdu>& msdu)
{
    const Time duration = ppdu->GetTxDuration();
    const Vector origin = sender.GetMobility()->GetPosition();
    const ItsG5NetDevice* addressee = msdu ? Find(msdu->destination) : nullptr;
    Frame frame{&sender, msdu, Simulator::Now(), {}};
    int64_t longestFlightNs = 0;
    for (const Ptr<ItsG5NetDevice>& receiver : m_radios)
    {
        if (PeekPointer(receiver) == &sender || !receiver->IsLinkUp() ||
            !m_reaches[sender.m_place].Overlaps(m_reaches[receiver->m_place]))
        {
            continue;
        }
        const double rssDbm =
            m_loss->CalcRxPower(sender.m_txPowerDbm, sender.GetMobility(), receiver->GetMobility());
        if (rssDbm >= m_leastInterferenceDbm || PeekPointer(receiver) == addressee)
        {
            frame.strengthsDbm.emplace_back(PeekPointer(receiver), rssDbm);
        }
        if (rssDbm >= m_leastInterferenceDbm)
        {
            const double distanceM =
                CalculateDistance(origin, receiver->GetMobility()->GetPosition());
            const int64_t flightNs =
                std::min<int64_t>(LONGEST_FLIGHT_NS, std::llround(distanceM / LIGHT_M_PER_NS));
            longestFlightNs = std::max(longestFlightNs, flightNs);
            Simulator::ScheduleWithContext(receiver->GetNode()->GetId(),
                                           NanoSeconds(flightNs),
                                           &ItsG5NetDevice::BeginSignal,
                                           PeekPointer(receiver),
                                           ppdu,
                                           duration,
                                           rssDbm);
        }
    }
    Simulator::Schedule(duration + NanoSeconds(longestFlightNs + 1),
                        &ItsG5Channel::EndFrame,
                        this,
                        ppdu->GetUid(),
                        std::move(frame));
}

void
ItsG5Channel::EndFrame(uint64_t number, const Frame& frame)
{
    const Ptr<itsg5::Msdu>& msdu = frame.msdu;
    const bool isBroadcast = msdu && msdu->destination.IsGroup();
    std::vector<Reception> receptions;
    for (const auto& [receiver, rssDbm] : frame.strengthsDbm)
    {
        if (msdu && receiver->IsLinkUp() &&
            (isBroadcast ? receiver->GetSnrDb(rssDbm) >= m_leastBroadcastSnrDb
                         : receiver->GetMac() == msdu->destination))
        {
            receptions.push_back(receiver->Judge(number, rssDbm));
        }
        receiver->m_medium.Remove(Simulator::Now().GetNanoSeconds(), number);
    }
    if (!msdu || msdu->isAbandoned)
    {
        frame.sender->NotifyFrameEnded(msdu);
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
    Record({.start = frame.start,
            .packet = *msdu->packet,
            .sender = frame.sender->GetMac(),
            .destination = msdu->destination,
            .receptions = receptions,
            .bytes = msdu->packet->GetSize(),
            .attempt = msdu->attempts,
            .airTime = frame.sender->GetAirTime(msdu->packet->GetSize())});
    for (const Reception& reception : receptions)
    {
        if (reception.outcome == Outcome::DELIVERED)
        {
            static_cast<ItsG5NetDevice*>(reception.receiver)
                ->Receive(*msdu, frame.sender->GetMac(), reception.rssDbm);
        }
    }
    frame.sender->NotifyFrameEnded(msdu);
}

} // namespace ns3
