#include "../../radio/test/method-suite.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/relay-helper.h"
#include "ns3/sidelink-radio.h"
#include "ns3/socket.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/udp-socket-factory.h"

using namespace ns3;
using namespace ns3::relay;
using namespace ns3::station;

namespace
{
/// Vehicles 1 and 2 have a cell each, at -66 dBm. Vehicle 3 hears both, and no cell.
struct Corner
{
    explicit Corner(const std::string& attribute = "BrokenShare", double value = 0.25)
    {
        Config::SetDefault("ns3::RelayEndpoint::FallsBack", BooleanValue(true));
        Config::SetDefault("ns3::RelayNetDevice::RemoteThreshold", DoubleValue(-74));
        Config::SetDefault("ns3::RelayNetDevice::" + attribute, DoubleValue(value));
        MobilityHelper().Install(nodes);
        loss->SetDefaultLoss(1000);
        helper = std::make_unique<RelayHelper>(loss,
                                               CreateObject<SidelinkRadio>(),
                                               CreateObject<TddUuRadio>());
        helper->InstallBaseStation(nodes.Get(0));
        helper->InstallBaseStation(nodes.Get(4));
        for (const auto& [a, b] : {std::pair(0, 1), {4, 2}, {1, 3}, {2, 3}})
        {
            SetLoss(a, b, 90);
        }
        for (StationId id = 1; id <= 3; ++id)
        {
            RelayHelper::SwitchOn(vehicles[id] = helper->InstallVehicle(nodes.Get(id)), id);
        }
        helper->GetGateway()->TraceConnectWithoutContext(
            "Arrive",
            Callback<void, Ptr<const Packet>>([this](Ptr<const Packet>) { ++arrived; }));
        Config::Reset();
    }

    void SetLoss(uint32_t a, uint32_t b, double lossDb) const
    {
        loss->SetLoss(nodes.Get(a)->GetObject<MobilityModel>(),
                      nodes.Get(b)->GetObject<MobilityModel>(),
                      lossDb);
    }

    /// From 200 ms ahead.
    void Send(StationId from, int packets, int everyMs, uint32_t bytes = 100) const
    {
        const auto socket = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
        for (int packet = 0; packet < packets; ++packet)
        {
            Simulator::Schedule(MilliSeconds(200 + everyMs * packet), [=] {
                socket->SendTo(Create<Packet>(bytes), 0, InetSocketAddress(IpOf(CLOUD), 9));
            });
        }
    }

    /// The first hop of vehicle 3's data then.
    StationId RunUntil(int milliseconds)
    {
        Simulator::Stop(MilliSeconds(milliseconds) - Simulator::Now());
        Simulator::Run();
        return vehicles[3]->GetDataRoute()[1];
    }

    NodeContainer nodes{5};
    Ptr<MatrixPropagationLossModel> loss{CreateObject<MatrixPropagationLossModel>()};
    std::unique_ptr<RelayHelper> helper;
    std::map<StationId, Ptr<RelayNetDevice>> vehicles;
    int arrived{0};
};

struct Cases : TestCase
{
    explicit Cases(const std::string& name)
        : TestCase(name)
    {
    }

    void Backup()
    {
        Corner corner;
        corner.vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(9), {3, 2, CLOUD});
        corner.Send(3, 10, 100);
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(590), 1, "its route");
        corner.SetLoss(1, 3, 1000);
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(690), 2, "its backup");
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 5, "the packet that met the break is on time");
        NS_TEST_EXPECT_MSG_EQ(corner.vehicles[3]->IsDataRouteDiscovered(), false, "no search");
    }

    void LinkSetup()
    {
        Corner corner;
        corner.SetLoss(2, 3, 1000);
        std::string kinds;
        corner.helper->GetSidelink().GetChannel()->TraceConnectWithoutContext(
            "Record",
            Callback<void, const radio::FrameRecord&>([&](const radio::FrameRecord& frame) {
                StationHeader header;
                frame.packet.PeekHeader(header);
                if (!header.IsDiscovery() &&
                    frame.receptions[0].outcome == radio::Outcome::DELIVERED)
                {
                    kinds += header.CarriesIp() ? (header.route[0] == 3 ? "d" : "")
                                                : std::to_string(IdOf(frame.sender));
                }
            }));
        corner.vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(99));
        corner.Send(3, 2, 4000);
        corner.RunUntil(212);
        NS_TEST_EXPECT_MSG_EQ(kinds.find('d'), std::string::npos, "six messages take their time");
        corner.RunUntil(14'000);
        NS_TEST_EXPECT_MSG_EQ(kinds, "313131dd", "one set-up serves both packets");
        corner.Send(3, 1, 0);
        corner.RunUntil(15'000);
        NS_TEST_EXPECT_MSG_EQ(kinds, "313131dd313131d", "the link was idle for over 5 s");
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 3, "none is lost for waiting");
    }

    void LinkSetupFails()
    {
        Corner corner;
        corner.SetLoss(1, 3, 1000);
        corner.vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(9), {3, 2, CLOUD});
        corner.Send(3, 1, 0);
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(295), 1, "it waits for 100 ms");
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(380), 2, "and then takes its backup");
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 1, "with the packet that waited");
    }

    /// Vehicle 1 loses its cell while a packet for vehicle 3 is on its way down to it.
    void DownlinkLost()
    {
        Corner corner;
        const Ptr<RelayGatewayNetDevice> cloud = corner.helper->GetGateway();
        cloud->GetSchedule(3).Add({3, 1, CLOUD}, Seconds(0), Seconds(9));
        corner.vehicles[1]->GetSchedule().Add({1, 3, 2, CLOUD}, Seconds(0), Seconds(9));
        corner.vehicles[3]->TraceConnectWithoutContext(
            "Arrive",
            Callback<void, Ptr<const Packet>>([&](Ptr<const Packet>) { ++corner.arrived; }));
        corner.RunUntil(201);
        corner.SetLoss(0, 1, 1000);
        Socket::CreateSocket(cloud->GetNode(), UdpSocketFactory::GetTypeId())
            ->SendTo(Create<Packet>(100), 0, InetSocketAddress(IpOf(3), 9));
        corner.RunUntil(290);
        NS_TEST_EXPECT_MSG_EQ(corner.vehicles[1]->GetDataRoute()[1], 3, "3 has failed nobody");
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 0, "1 cannot send on what it never got");
    }

    /// A flow is known to be periodic from its third packet on.
    void Thinned()
    {
        Corner corner;
        corner.vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(1.24), {}, 4);
        corner.vehicles[3]->PrepareLink(1);
        corner.Send(3, 2 + 40, 25);
        corner.Send(3, 2 + 40, 25);
        corner.RunUntil(1400);
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 2 * (2 + 10), "a quarter of each of two flows");
        corner.Send(3, 10, 25);
        corner.RunUntil(2000);
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 2 * (2 + 10) + 10, "all, once the order has run out");
    }

    /// A fade of 55 ms takes all four attempts of a packet or two, of ten in 200 ms.
    void ExpectAfterFade(double brokenShare, StationId relay)
    {
        Corner corner("BrokenShare", brokenShare);
        corner.vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(9), {3, 2, CLOUD});
        corner.Send(3, 60, 20);
        corner.RunUntil(1000);
        corner.SetLoss(1, 3, 1000);
        corner.RunUntil(1055);
        corner.SetLoss(1, 3, 90);
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(1150), relay, "its relay after the fade");
        corner.RunUntil(2000);
        NS_TEST_EXPECT_MSG_EQ(corner.arrived, 60, "none is lost");
    }

    void KeptAfterFade()
    {
        ExpectAfterFade(0.25, 1);
    }

    void LeftAfterFade()
    {
        ExpectAfterFade(0, 2);
    }

    /// Vehicle 3 has the cell of vehicle 1 at -72 dBm, which that one fills with 16 Mb/s.
    void ExpectWithFullCell(double biasDb, StationId next)
    {
        Corner corner("LoadBias", biasDb);
        corner.SetLoss(0, 3, 96);
        corner.SetLoss(2, 3, 80);
        corner.SetLoss(1, 3, 1000);
        corner.Send(1, 5000, 1, 1400);
        corner.Send(1, 5000, 1, 600);
        corner.Send(3, 50, 100);
        NS_TEST_EXPECT_MSG_EQ(corner.RunUntil(5000), next, "its first hop");
    }

    void FullCellKept()
    {
        ExpectWithFullCell(0, CLOUD);
    }

    void FullCellLeft()
    {
        ExpectWithFullCell(20, 2);
    }
};

const MethodSuite<Cases> g_suite("relay-repair",
                                 {{"a backup takes over at once", &Cases::Backup},
                                  {"a unicast waits for its link", &Cases::LinkSetup},
                                  {"a link that does not come up", &Cases::LinkSetupFails},
                                  {"a cell's failure blames no neighbour", &Cases::DownlinkLost},
                                  {"an order thins periodic data", &Cases::Thinned},
                                  {"a busy link outlasts a short fade", &Cases::KeptAfterFade},
                                  {"but not with a BrokenShare of 0", &Cases::LeftAfterFade},
                                  {"a full cell serves as any other", &Cases::FullCellKept},
                                  {"but not with a LoadBias", &Cases::FullCellLeft}});
} // namespace
