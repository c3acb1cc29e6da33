#include "../../radio/test/method-suite.h"

#include "ns3/aodv-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/manet-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/sidelink-radio.h"
#include "ns3/station-helper.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/udp-socket-factory.h"

using namespace ns3;
using namespace ns3::station;

namespace
{
/// Vehicle 1 reaches vehicle 4 by way of 2. Vehicle 3 hears nobody until it is linked.
struct Diamond
{
    explicit Diamond(const Ipv4RoutingHelper& routing)
    {
        MobilityHelper().Install(nodes);
        loss->SetDefaultLoss(1000);
        helper.SetRouting(routing);
        for (StationId id = 1; id <= 4; ++id)
        {
            StationHelper::SwitchOn(devices[id] = helper.InstallVehicle(nodes.Get(id)), id);
            devices[id]->TraceConnectWithoutContext(
                "Drop",
                Callback<void, Ptr<const Packet>, DropReason>(
                    [this](Ptr<const Packet>, DropReason why) { ++drops[why]; }));
        }
        SetLoss(1, 2, 90);
        SetLoss(2, 4, 90);
        const auto sink = Socket::CreateSocket(nodes.Get(4), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        sink->SetRecvCallback([this](Ptr<Socket> socket) { arrived += socket->Recv() ? 1 : 0; });
    }

    void SetLoss(uint32_t a, uint32_t b, double lossDb) const
    {
        loss->SetLoss(nodes.Get(a)->GetObject<MobilityModel>(),
                      nodes.Get(b)->GetObject<MobilityModel>(),
                      lossDb);
    }

    /// From vehicle 1, and runs for 100 ms after each burst.
    void Send(StationId to, int bursts, int packets = 1) const
    {
        const auto socket = Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId());
        for (int burst = 0; burst < bursts; ++burst)
        {
            for (int packet = 0; packet < packets; ++packet)
            {
                socket->SendTo(Create<Packet>(100), 0, InetSocketAddress(IpOf(to), 9));
            }
            Simulator::Stop(MilliSeconds(100));
            Simulator::Run();
        }
    }

    void AddRoute(StationId at, StationId next) const
    {
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(nodes.Get(at)->GetObject<Ipv4>())
            ->AddHostRouteTo(IpOf(4), IpOf(next), 1);
    }

    NodeContainer nodes{5};
    Ptr<MatrixPropagationLossModel> loss{CreateObject<MatrixPropagationLossModel>()};
    StationHelper helper{loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>()};
    std::map<StationId, Ptr<VehicleNetDevice>> devices;
    std::map<DropReason, int> drops;
    int arrived{0};
};

struct Cases : TestCase
{
    explicit Cases(const std::string& name)
        : TestCase(name)
    {
    }

    void NextHop()
    {
        Diamond scene{Ipv4StaticRoutingHelper()};
        scene.AddRoute(1, 2);
        scene.Send(4, 1, 8);
        scene.Send(4, 3, 0);
        NS_TEST_EXPECT_MSG_EQ(scene.arrived, 8, "a burst that is longer than ARP's usual queue");
    }

    void Loop()
    {
        Diamond scene{Ipv4StaticRoutingHelper()};
        scene.AddRoute(1, 2);
        scene.AddRoute(2, 1);
        scene.Send(4, 1);
        scene.Send(4, 30, 0);
        NS_TEST_EXPECT_MSG_EQ(scene.drops[DropReason::NO_ROUTE], 1, "its time to live ran out");
    }

    void OtherProtocol()
    {
        Diamond scene{Ipv4StaticRoutingHelper()};
        std::vector<uint32_t> sizes;
        const auto open = [&](StationId at, StationId peer) {
            const auto socket =
                Socket::CreateSocket(scene.nodes.Get(at), PacketSocketFactory::GetTypeId());
            PacketSocketAddress address;
            address.SetSingleDevice(scene.devices[at]->GetIfIndex());
            address.SetPhysicalAddress(MacOf(peer));
            address.SetProtocol(StationNetDevice::PROTOCOL); // The one that a user may well choose
            socket->Bind(address);
            socket->Connect(address);
            socket->SetRecvCallback(
                [&](Ptr<Socket> of) { sizes.push_back(of->Recv()->GetSize()); });
            return socket;
        };
        const std::array sockets{open(1, EVERYONE), open(2, 4), open(4, 2)};
        sockets[0]->Send(Create<Packet>(7));
        scene.Send(4, 1, 0);
        sockets[1]->Send(Create<Packet>(70));
        scene.Send(4, 1, 0);
        NS_TEST_EXPECT_MSG_EQ((sizes == std::vector<uint32_t>{7, 70}),
                              true,
                              "each once, and whole");
    }

    void BrokenLink()
    {
        Diamond scene{ManetHelper(AodvHelper())};
        scene.Send(4, 10);
        NS_TEST_EXPECT_MSG_EQ(scene.arrived, 10, "those that waited for the route too");
        scene.SetLoss(1, 2, 1000);
        scene.SetLoss(1, 3, 90);
        scene.SetLoss(3, 4, 90);
        scene.Send(4, 20);
        NS_TEST_EXPECT_MSG_GT_OR_EQ(scene.arrived, 28, "hellos alone would take a second or two");
    }

    void NeverFound()
    {
        Diamond scene{ManetHelper(AodvHelper())};
        scene.Send(3, 5);
        NS_TEST_EXPECT_MSG_EQ(scene.drops[DropReason::NO_ROUTE], 0, "it still searches");
        scene.devices[1]->SwitchOff();
        NS_TEST_EXPECT_MSG_EQ(scene.drops[DropReason::NO_ROUTE], 5, "they end with their vehicle");
        scene.Send(3, 50, 0);
        NS_TEST_EXPECT_MSG_EQ(scene.drops[DropReason::SWITCHED_OFF], 0, "which says no more");
    }
};

const MethodSuite<Cases> g_suite("manet",
                                 {{"the device takes IP's next hop", &Cases::NextHop},
                                  {"a packet in a loop is dropped", &Cases::Loop},
                                  {"a protocol that is not IP passes", &Cases::OtherProtocol},
                                  {"AODV learns of a broken link at once", &Cases::BrokenLink},
                                  {"a packet that waits in vain is dropped", &Cases::NeverFound}});
} // namespace
