#include "ns3/config.h"
#include "ns3/ipv4-header.h"
#include "ns3/mobility-helper.h"
#include "ns3/relay-helper.h"
#include "ns3/rope-agent.h"
#include "ns3/rope-cloud.h"
#include "ns3/rope-header.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/test.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>

using namespace ns3;
using station::CLOUD;
using station::StationId;

namespace
{
/// A cell and three vehicles that all hear each other well, and every message that is sent.
struct Street
{
    struct Sent
    {
        Time at;
        StationId source;
        StationId destination;
        rope::Message message;
    };

    Street()
    {
        MobilityHelper().Install(nodes);
        loss->SetDefaultLoss(90);
        helper.InstallBaseStation(nodes.Get(0));
        cloud->Install(helper.GetGateway());
        Watch(helper.GetGateway());
        for (StationId id = 1; id < nodes.GetN(); ++id)
        {
            Watch(vehicles[id] = helper.InstallVehicle(nodes.Get(id)));
            CreateObject<RopeAgent>()->Install(vehicles[id]);
            RelayHelper::SwitchOn(vehicles[id], id);
        }
    }

    void Watch(Ptr<StationNetDevice> endpoint)
    {
        endpoint->TraceConnectWithoutContext("Originate", MakeCallback(&Street::Note, this));
    }

    void Note(Ptr<const Packet> packet, StationHeader::Type type, StationId from, StationId to)
    {
        if (type == StationHeader::Type::CONTROL)
        {
            RopeHeader header;
            const Ptr<Packet> copy = packet->Copy();
            copy->RemoveAtStart(Ipv4Header().GetSerializedSize() + UdpHeader().GetSerializedSize());
            copy->RemoveHeader(header);
            sent.push_back({Simulator::Now(), from, to, header.message});
        }
    }

    /// When each message of this type was sent, in ms.
    template <typename Body>
    std::string ListTimes() const
    {
        std::string times;
        for (const Sent& each : sent)
        {
            if (std::holds_alternative<Body>(each.message))
            {
                times += std::to_string(each.at.GetMilliSeconds()) + " ";
            }
        }
        return times;
    }

    void SetCellLoss(StationId vehicle, double lossDb) const
    {
        loss->SetLoss(nodes.Get(0)->GetObject<MobilityModel>(),
                      nodes.Get(vehicle)->GetObject<MobilityModel>(),
                      lossDb);
    }

    static void RunUntil(int milliseconds)
    {
        Simulator::Stop(MilliSeconds(milliseconds) - Simulator::Now());
        Simulator::Run();
    }

    NodeContainer nodes{4};
    Ptr<MatrixPropagationLossModel> loss{CreateObject<MatrixPropagationLossModel>()};
    RelayHelper helper{loss, CreateObject<SidelinkRadio>(), CreateObject<TddUuRadio>()};
    Ptr<RopeCloud> cloud{CreateObject<RopeCloud>()};
    std::map<StationId, Ptr<RelayNetDevice>> vehicles;
    std::vector<Sent> sent;
};

class OrdersTest : public TestCase
{
  public:
    using Body = void (OrdersTest::*)();

    OrdersTest(const std::string& name, Body body)
        : TestCase(name),
          m_body(body)
    {
    }

    void SpreadAndDue()
    {
        Street street;
        Street::RunUntil(400);
        street.cloud->AddCheck(1, {3, 2, 1, CLOUD});
        street.cloud->ScheduleChecks(
            {{1, MilliSeconds(850)}, {2, MilliSeconds(870)}, {3, MilliSeconds(890)}},
            MilliSeconds(960),
            Seconds(1));
        Street::RunUntil(960);
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::TimedCheckOrder>(), "400 404 408 ", "orders");
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::LinkCheck>(), "850 870 890 ", "checks");
        NS_TEST_EXPECT_MSG_EQ(street.cloud->TakeLinkReports().size(), 3, "reports");
    }

    void Repeated()
    {
        Config::SetDefault("ns3::SlotNetDevice::MaxRlcRetransmissions", UintegerValue(0));
        Street street;
        Street::RunUntil(402);
        street.SetCellLoss(1, 200);
        street.cloud->AddCheck(1, {1, CLOUD});
        street.cloud->ScheduleChecks({{1, MilliSeconds(900)}}, MilliSeconds(960), Seconds(1));
        Street::RunUntil(419);
        street.SetCellLoss(1, 90);
        Street::RunUntil(960);
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::TimedCheckOrder>(), "402 502 ", "orders");
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::LinkCheck>(), "900 ", "checks");
    }

    void ObeyedOnce()
    {
        // The acknowledgement takes 140 ms, so the order is sent twice.
        Config::SetDefault("ns3::CloudNetDevice::BackhaulDelay", TimeValue(MilliSeconds(65)));
        Street street;
        Street::RunUntil(400);
        street.cloud->AddCheck(1, {1, CLOUD});
        street.cloud->ScheduleChecks({{1, MilliSeconds(850)}}, MilliSeconds(960), Seconds(1));
        Street::RunUntil(960);
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::TimedCheckOrder>(), "400 500 ", "orders");
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::LinkCheck>(), "850 ", "checks");
    }

    void GivenUp()
    {
        Street street;
        Street::RunUntil(400);
        street.vehicles[3]->SwitchOff();
        street.cloud->OrderPath({3, 1, CLOUD}, Seconds(1));
        Street::RunUntil(3000);
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::StampedPathOrder>(),
                              "400 500 600 700 800 900 ",
                              "six attempts");
    }

    void AlongThePath()
    {
        // The cloud has never heard 3 or 2, which have no cell.
        Street street;
        street.SetCellLoss(2, 200);
        street.SetCellLoss(3, 200);
        street.vehicles[2]->PrepareLink(1); // Or the first acknowledgement comes after the repeat
        street.vehicles[2]->PrepareLink(3);
        Street::RunUntil(400);
        street.cloud->AddCheck(1, {3, 2, 1, CLOUD});
        street.cloud->ScheduleChecks(
            {{1, MilliSeconds(850)}, {2, MilliSeconds(870)}, {3, MilliSeconds(890)}},
            MilliSeconds(960),
            Seconds(1));
        street.cloud->OrderPath({3, 2, 1, CLOUD}, Seconds(1));
        Street::RunUntil(1000);
        NS_TEST_EXPECT_MSG_EQ(street.ListTimes<rope::StampedPathOrder>(), "400 ", "acknowledged");
        NS_TEST_EXPECT_MSG_EQ(street.cloud->TakeLinkReports().size(), 3, "reports come back");
        NS_TEST_EXPECT_MSG_EQ(street.vehicles[3]->GetDataRoute().size(), 4, "the path is in use");
    }

    void StaleCopy()
    {
        Street street;
        Street::RunUntil(400);
        street.cloud->OrderPath({3, 1, CLOUD}, Seconds(1));
        Street::RunUntil(500);
        street.cloud->OrderPath({3, 2, CLOUD}, Seconds(1));
        Street::RunUntil(600);
        const auto copy = Create<Packet>();
        copy->AddHeader(RopeHeader(street.sent.front().message));
        Socket::CreateSocket(street.helper.GetGateway()->GetNode(), UdpSocketFactory::GetTypeId())
            ->SendTo(copy, 0, InetSocketAddress(station::IpOf(3), rope::PORT));
        Street::RunUntil(1000);
        NS_TEST_EXPECT_MSG_EQ(std::ranges::count(street.ListTimes<rope::OrderAck>(), ' '),
                              3,
                              "heard");
        NS_TEST_EXPECT_MSG_EQ(street.vehicles[3]->GetDataRoute()[1], 2, "the later order holds");
    }

  private:
    void DoRun() override
    {
        (this->*m_body)();
        Simulator::Destroy();
        Config::Reset();
    }

    Body m_body;
};

struct OrdersSuite : TestSuite
{
    OrdersSuite()
        : TestSuite("rope-orders", Type::UNIT)
    {
        AddTestCase(
            new OrdersTest("orders are spread, and checks go when due", &OrdersTest::SpreadAndDue));
        AddTestCase(new OrdersTest("a lost order is sent again", &OrdersTest::Repeated));
        AddTestCase(new OrdersTest("a copy is not obeyed twice", &OrdersTest::ObeyedOnce));
        AddTestCase(new OrdersTest("the cloud gives up in the end", &OrdersTest::GivenUp));
        AddTestCase(
            new OrdersTest("without a cell, they go along the path", &OrdersTest::AlongThePath));
        AddTestCase(
            new OrdersTest("a late copy does not undo a correction", &OrdersTest::StaleCopy));
    }
} g_ordersSuite;
} // namespace
