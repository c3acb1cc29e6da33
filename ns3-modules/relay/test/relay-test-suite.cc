#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/relay-helper.h"
#include "ns3/sidelink-radio.h"
#include "ns3/socket.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/test.h"
#include "ns3/udp-socket-factory.h"

using namespace ns3;
using namespace ns3::relay;
using namespace ns3::station;

namespace
{
/// Vehicles 1, 2 and 3 in a chain from a base station; each hears only its neighbours. The cloud
/// returns whatever it gets.
class ChainTest : public TestCase
{
  public:
    ChainTest()
        : TestCase("control finds its own way, and data takes the scheduled one")
    {
    }

  private:
    static Ptr<Socket> Open(Ptr<Node> node, uint8_t tos, const Callback<void, Ptr<Socket>>& receive)
    {
        const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), 1000 + tos));
        socket->SetIpTos(tos);
        socket->SetRecvCallback(receive);
        return socket;
    }

    /// @return the links that the unicast frames took, there and back
    std::string Echo(Ptr<Socket> socket)
    {
        m_hops.clear();
        socket->SendTo(Create<Packet>(100),
                       0,
                       InetSocketAddress(IpOf(CLOUD), 1000 + socket->GetIpTos()));
        Simulator::Stop(Seconds(1));
        Simulator::Run();
        return m_hops;
    }

    void NoteFrame(const radio::Frame& frame)
    {
        const radio::Reception& reception =
            frame.receptions.empty() ? radio::Reception{} : frame.receptions.front();
        StationHeader header;
        frame.segment.sdu->packet->PeekHeader(header);
        if (header.CarriesIp() && reception.outcome == radio::Outcome::DELIVERED)
        {
            const StationId receiver = IdOf(reception.address);
            m_hops += receiver >= FIRST_BASE_STATION ? "B" : std::to_string(receiver);
        }
    }

    void DoRun() override
    {
        const NodeContainer nodes(4);
        MobilityHelper().Install(nodes);
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(1000);
        RelayHelper helper(loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>());
        helper.InstallBaseStation(nodes.Get(0));
        Ptr<RelayNetDevice> last;
        for (StationId id = 1; id <= 3; ++id)
        {
            loss->SetLoss(nodes.Get(id - 1)->GetObject<MobilityModel>(),
                          nodes.Get(id)->GetObject<MobilityModel>(),
                          90);
            last = helper.InstallVehicle(nodes.Get(id));
            RelayHelper::SwitchOn(last, id);
        }
        helper.GetSidelink().GetChannel()->TraceConnectWithoutContext(
            "Frame",
            MakeCallback(&ChainTest::NoteFrame, this));
        helper.GetUu().GetChannel()->TraceConnectWithoutContext(
            "Frame",
            MakeCallback(&ChainTest::NoteFrame, this));
        const Callback<void, Ptr<Socket>> giveBack([](Ptr<Socket> socket) {
            Address from;
            const uint32_t bytes = socket->RecvFrom(from)->GetSize();
            socket->SendTo(Create<Packet>(bytes), 0, from);
        });
        int returned = 0;
        const Callback<void, Ptr<Socket>> count(
            [&](Ptr<Socket> socket) { returned += socket->Recv()->GetSize() == 100; });
        Open(helper.GetGateway()->GetNode(), 0, giveBack);
        Open(helper.GetGateway()->GetNode(), radio::CONTROL_TOS, giveBack);
        const auto data = Open(nodes.Get(3), 0, count);
        const auto control = Open(nodes.Get(3), radio::CONTROL_TOS, count);

        NS_TEST_EXPECT_MSG_EQ(Echo(data), "", "data is not relayed unbidden");
        NS_TEST_EXPECT_MSG_EQ(Echo(control), "", "2 has no way to offer yet");
        NS_TEST_EXPECT_MSG_EQ(Echo(Open(nodes.Get(2), radio::CONTROL_TOS, count)),
                              "1B12",
                              "2 was never heard");
        NS_TEST_EXPECT_MSG_EQ(Echo(control), "21B123", "3 goes through 2");

        const Time now = Simulator::Now();
        last->GetSchedule().Add({3, 2, 1, CLOUD}, now + Seconds(1), now + Seconds(2));
        helper.GetGateway()->GetSchedule(3).Add({3, 2, 1, CLOUD},
                                                now + Seconds(1),
                                                now + Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(Echo(data), "", "before its time");
        NS_TEST_EXPECT_MSG_EQ(Echo(data), "21B123", "in its time");
        NS_TEST_EXPECT_MSG_EQ(Echo(data), "", "after its time");

        last->SwitchOff();
        RelayHelper::SwitchOn(last, 7);
        Echo(Open(nodes.Get(2), radio::CONTROL_TOS + 4, count));
        NS_TEST_EXPECT_MSG_EQ(Echo(control), "21B127", "a node is used again under a new id");
        NS_TEST_EXPECT_MSG_EQ(returned, 4, "echoes that reached a socket");
        Simulator::Destroy();
    }

    std::string m_hops;
};

/// Vehicle 3 has no coverage, and hears 1 and 2, which have. It is ordered through 1, which leaves.
class FallbackTest : public TestCase
{
  public:
    explicit FallbackTest(bool fallsBack)
        : TestCase(fallsBack ? "a vehicle finds another relay" : "or else its data is lost"),
          m_fallsBack(fallsBack)
    {
    }

  private:
    void DoRun() override
    {
        Config::SetDefault("ns3::RelayEndpoint::FallsBack", BooleanValue(m_fallsBack));
        const NodeContainer nodes(4);
        MobilityHelper().Install(nodes);
        const auto place = [&](uint32_t node) {
            return nodes.Get(node)->GetObject<MobilityModel>();
        };
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(1000);
        for (const uint32_t relay : {1, 2})
        {
            loss->SetLoss(place(relay), place(0), 90);
            loss->SetLoss(place(relay), place(3), 90);
        }
        RelayHelper helper(loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>());
        helper.InstallBaseStation(nodes.Get(0));
        std::map<StationId, Ptr<RelayNetDevice>> vehicles;
        for (StationId id = 1; id <= 3; ++id)
        {
            RelayHelper::SwitchOn(vehicles[id] = helper.InstallVehicle(nodes.Get(id)), id);
        }
        vehicles[3]->GetSchedule().Add({3, 1, CLOUD}, Seconds(0), Seconds(2));

        int arrived = 0;
        helper.GetGateway()->TraceConnectWithoutContext(
            "Arrive",
            Callback<void, Ptr<const Packet>>([&](Ptr<const Packet>) { ++arrived; }));
        const auto socket = Socket::CreateSocket(nodes.Get(3), UdpSocketFactory::GetTypeId());
        for (int packet = 0; packet < 10; ++packet)
        {
            Simulator::Schedule(MilliSeconds(200 + 100 * packet), [&] {
                socket->SendTo(Create<Packet>(100), 0, InetSocketAddress(IpOf(CLOUD), 9));
            });
        }
        Simulator::Schedule(MilliSeconds(590), &RelayNetDevice::SwitchOff, vehicles[1]);
        Simulator::Stop(Seconds(2));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(arrived, (m_fallsBack ? 10 : 4), "packets at the cloud");
        Simulator::Destroy();
        Config::Reset();
    }

    bool m_fallsBack;
};

/// Vehicle 3 hears 1 and 2 at -60 dBm. The cell reaches 1 at -78 dBm, and 2 as the test says.
class RemoteTest : public TestCase
{
  public:
    RemoteTest(const std::string& name, double ownDbm, double secondDbm, Route expected)
        : TestCase(name),
          m_cellDbm{-78, secondDbm, ownDbm},
          m_expected(std::move(expected))
    {
    }

  private:
    void DoRun() override
    {
        Config::SetDefault("ns3::RelayEndpoint::FallsBack", BooleanValue(true));
        Config::SetDefault("ns3::RelayNetDevice::RemoteThreshold", DoubleValue(-75));
        const NodeContainer nodes(4);
        MobilityHelper().Install(nodes);
        const auto place = [&](uint32_t node) {
            return nodes.Get(node)->GetObject<MobilityModel>();
        };
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(23 + 60);
        RelayHelper helper(loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>());
        helper.InstallBaseStation(nodes.Get(0));
        Ptr<RelayNetDevice> remote;
        for (StationId id = 1; id <= 3; ++id)
        {
            loss->SetLoss(place(id), place(0), 24 - m_cellDbm.at(id - 1));
            RelayHelper::SwitchOn(remote = helper.InstallVehicle(nodes.Get(id)), id);
        }
        int arrived = 0;
        helper.GetGateway()->TraceConnectWithoutContext(
            "Arrive",
            Callback<void, Ptr<const Packet>>([&](Ptr<const Packet>) { ++arrived; }));
        const auto socket = Socket::CreateSocket(nodes.Get(3), UdpSocketFactory::GetTypeId());
        for (int packet = 1; packet <= 10; ++packet)
        {
            Simulator::Schedule(MilliSeconds(100) * packet, [&] {
                socket->SendTo(Create<Packet>(100), 0, InetSocketAddress(IpOf(CLOUD), 9));
            });
        }
        Simulator::Stop(MilliSeconds(1200));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ((remote->GetDataRoute() == m_expected), true, "its route");
        NS_TEST_EXPECT_MSG_EQ(remote->IsDataRouteDiscovered(), (m_expected.size() > 2), "found");
        NS_TEST_EXPECT_MSG_EQ(arrived, 10, "none is lost while it searches");
        Simulator::Destroy();
        Config::Reset();
    }

    std::array<double, 3> m_cellDbm;
    Route m_expected;
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("relay", Type::UNIT)
    {
        AddTestCase(new ChainTest);
        AddTestCase(new FallbackTest(false));
        AddTestCase(new FallbackTest(true));
        AddTestCase(
            new RemoteTest("a weak cell gives way to the best relay", -90, -62, {3, 2, CLOUD}));
        AddTestCase(new RemoteTest("whichever that is", -90, -88, {3, 1, CLOUD}));
        AddTestCase(new RemoteTest("but not to one that is no better", -79, -88, {3, CLOUD}));
        AddTestCase(new RemoteTest("and a strong cell does not", -74, -62, {3, CLOUD}));
    }
} g_suite;
} // namespace
