#include "uu-experiments.h"

#include "bench.h"

#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/uu-helper.h"

namespace ns3::validation
{

std::vector<double>
MeasureUuRoundTripsMs(const std::string& pattern,
                      uint16_t requestPeriodSlots,
                      const std::vector<double>& sendTimesMs)
{
    const Bench bench(1);
    const UuHelper uu(Bench::MakeFreeSpace());
    uu.GetChannel()->SetAttribute("TddPattern", StringValue(pattern));
    uu.GetChannel()->SetAttribute("RequestPeriod", UintegerValue(requestPeriodSlots));
    const NodeContainer nodes = Bench::PlaceInLine({0, 30});
    const auto cell = uu.InstallBaseStation(nodes.Get(0));
    const auto terminal = uu.InstallTerminal(nodes.Get(1));
    terminal->AttachAtOnce();

    Time sentAt;
    std::vector<double> roundTripsMs;
    cell->SetReceiveCallback(
        [](Ptr<NetDevice> device,
           Ptr<const Packet> packet,
           uint16_t protocol,
           const Address& from) { return device->Send(packet->Copy(), from, protocol); });
    terminal->SetReceiveCallback([&](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
        roundTripsMs.push_back((Simulator::Now() - sentAt).GetSeconds() * 1000);
        return true;
    });
    for (const double timeMs : sendTimesMs)
    {
        Simulator::Schedule(Seconds(timeMs / 1000), [&] {
            sentAt = Simulator::Now();
            terminal->Send(Create<Packet>(300), cell->GetAddress(), PROTOCOL);
        });
    }
    Bench::RunFor(Seconds(sendTimesMs.back() / 1000 + 0.1));
    return roundTripsMs;
}

std::vector<double>
MeasureUuSaturationBps(bool uplink, uint32_t terminals)
{
    constexpr uint32_t PACKET_BYTES = 1500;
    constexpr int FILL_MS = 200;
    constexpr int MEASURED_MS = 2000;
    const Bench bench(1);
    const UuHelper uu(Bench::MakeFreeSpace());
    const auto cell = uu.InstallBaseStation(Bench::PlaceInLine({0}).Get(0));

    std::map<Address, double> bits; // By terminal
    const NetDevice::ReceiveCallback count(
        [&](Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address& from) {
            if (Simulator::Now() > MilliSeconds(FILL_MS))
            {
                bits[uplink ? from : device->GetAddress()] += 8.0 * packet->GetSize();
            }
            return true;
        });
    cell->SetReceiveCallback(count);
    std::vector<std::pair<Ptr<NetDevice>, Address>> flows;
    for (uint32_t i = 0; i < terminals; ++i)
    {
        const auto terminal = uu.InstallTerminal(Bench::PlaceInLine({20.0 + i}).Get(0));
        terminal->AttachAtOnce();
        terminal->SetReceiveCallback(count);
        bits[terminal->GetAddress()] = 0;
        flows.emplace_back(uplink ? Ptr<NetDevice>(terminal) : Ptr<NetDevice>(cell),
                           uplink ? cell->GetAddress() : terminal->GetAddress());
    }
    for (int ms = 0; ms < FILL_MS + MEASURED_MS; ++ms)
    {
        for (const auto& [sender, to] : flows)
        {
            while (sender->Send(Create<Packet>(PACKET_BYTES), to, PROTOCOL))
            {
            }
        }
        Bench::RunFor(MilliSeconds(1));
    }
    std::vector<double> ratesBps;
    ratesBps.reserve(bits.size());
    for (const auto& [terminal, total] : bits)
    {
        ratesBps.push_back(total / MEASURED_MS * 1000);
    }
    return ratesBps;
}

} // namespace ns3::validation
