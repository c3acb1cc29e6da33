#include "ns3/cloud-mailbox.h"
#include "ns3/gemv-propagation-loss-model.h"
#include "ns3/ipv4-header.h"
#include "ns3/node-list.h"
#include "ns3/packet-network.h"
#include "ns3/sampled-loss-model.h"
#include "ns3/sidelink-radio.h"
#include "ns3/tcp-header.h"
#include "ns3/tdd-uu-radio.h"
#include "ns3/test.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"

using namespace ns3;

namespace
{
bridge::Course
Car(int64_t id, double xM, double nextXM)
{
    return {id, static_cast<uint64_t>(100 + id), xM, 0, nextXM, 3.2, 10, 0, 5, 1.75, 1.5, 1.6};
}

void
RunFor(int milliseconds)
{
    Simulator::Stop(MilliSeconds(milliseconds));
    Simulator::Run();
}

/// Each vehicle sends to the cloud every 10 ms.
struct Talker : FleetProtocol
{
    static constexpr uint16_t PORT = 9000;

    void Enter(Ptr<VehicleNetDevice> device) override
    {
        const auto socket = Socket::CreateSocket(device->GetNode(), UdpSocketFactory::GetTypeId());
        next[device->GetId()] =
            Simulator::Schedule(MilliSeconds(9), &Talker::Send, this, device->GetId(), socket);
    }

    void Send(station::StationId id, Ptr<Socket> socket)
    {
        socket->SendTo(Create<Packet>(300),
                       0,
                       InetSocketAddress(station::IpOf(station::CLOUD), PORT));
        next[id] = Simulator::Schedule(MilliSeconds(10), &Talker::Send, this, id, socket);
    }

    void Leave(station::StationId id) override
    {
        next.at(id).Cancel();
    }

    std::map<station::StationId, EventId> next;
};

class TurnoverTest : public TestCase
{
  public:
    TurnoverTest()
        : TestCase("vehicles come and go on a few nodes, and every packet is accounted for")
    {
    }

  private:
    void DoRun() override
    {
        const auto loss = CreateObject<GemvPropagationLossModel>();
        const auto fleet = CreateObject<Fleet>(loss->GetEnvironment());
        PacketNetwork::Settings settings;
        settings.v2vRadio = CreateObject<SidelinkRadio>();
        settings.uuRadio = CreateObject<TddUuRadio>();
        PacketNetwork network(fleet, loss, settings);
        CloudMailbox mailbox;
        mailbox.Open(network.GetHelper().GetCloud()->GetNode(), Talker::PORT);
        Talker talker;
        network.Add(&talker);
        network.AddBaseStation(fleet->AddBaseStation(0, 10, 5));

        for (int step = 1; step <= 50; ++step)
        {
            const std::array cars{Car(step, 40, 41), Car(step + 1, 20, 21)};
            fleet->SetCourses(cars.data(), cars.size(), MilliSeconds(100));
            RunFor(25);
            NS_TEST_EXPECT_MSG_EQ_TOL(fleet->Find(step)->GetPosition().x,
                                      40.25,
                                      1e-9,
                                      "interpolated");
            NS_TEST_EXPECT_MSG_EQ(fleet->Find(step)->GetVelocity(),
                                  Vector(10, 0, 0),
                                  "not the lane change");
            RunFor(75);
        }
        network.Finish();
        NS_TEST_EXPECT_MSG_EQ(NodeList::GetNNodes(),
                              4,
                              "the cloud, a site and two for 51 vehicles");

        std::map<std::string, int> fates;
        for (const bridge::EndToEndRow& row : network.GetRecorder().TakeEndToEndRows())
        {
            ++fates[PacketRecorder::GetFateNames()[row.fate]];
        }
        NS_TEST_EXPECT_MSG_EQ(fates["delivered"] + fates["switched_off"] + fates["in_flight"],
                              2 * 100 * 5,
                              "sent");
        NS_TEST_EXPECT_MSG_EQ(static_cast<int>(mailbox.Take().size()), fates["delivered"], "read");
        NS_TEST_EXPECT_MSG_GT(fates["switched_off"], 0, "some were on board a vehicle that left");
        NS_TEST_EXPECT_MSG_GT(fates["delivered"], 900, "delivered");
        NS_TEST_EXPECT_MSG_LT(fates["in_flight"], 4, "only the very last are left open");
        Simulator::Destroy();
    }
};

class SamplingTest : public TestCase
{
  public:
    SamplingTest()
        : TestCase("a random loss model is the same both ways, and whatever is asked of it")
    {
    }

  private:
    static std::vector<double> Drive(bool askMore)
    {
        const auto environment = CreateObject<CityGeometry>();
        const auto fleet = CreateObject<Fleet>(environment);
        const auto loss =
            CreateObject<SampledLossModel>(CreateObject<NakagamiPropagationLossModel>(),
                                           environment,
                                           23);
        loss->AssignStreams(0);
        std::vector<double> rssDbm;
        for (int step = 0; step < 20; ++step)
        {
            const std::array cars{Car(1, 0, 1), Car(2, 50, 51), Car(3, 100, 101)};
            fleet->SetCourses(cars.data(), cars.size(), MilliSeconds(100));
            loss->Sample();
            if (askMore)
            {
                loss->CalcRxPower(23, fleet->Find(1), fleet->Find(2));
            }
            rssDbm.push_back(
                loss->CalcRxPower(23, fleet->Find(askMore ? 1 : 3), fleet->Find(askMore ? 3 : 1)));
            RunFor(100);
        }
        Simulator::Destroy();
        return rssDbm;
    }

    void DoRun() override
    {
        const std::vector<double> rssDbm = Drive(false);
        NS_TEST_EXPECT_MSG_EQ((rssDbm == Drive(true)), true, "the same draws");
        NS_TEST_EXPECT_MSG_LT(std::ranges::min(rssDbm),
                              std::ranges::max(rssDbm) - 3,
                              "and it does fade");
    }
};

class KindsTest : public TestCase
{
  public:
    KindsTest()
        : TestCase("a packet's kind follows its ports, its first byte and its first fragment")
    {
    }

  private:
    template <typename Transport>
    int KindOf(uint16_t fromPort, uint16_t toPort, uint8_t firstByte, uint16_t offsetBytes = 0)
    {
        Transport transport;
        transport.SetSourcePort(fromPort);
        transport.SetDestinationPort(toPort);
        Ipv4Header ip;
        ip.SetProtocol(std::is_same_v<Transport, UdpHeader> ? 17 : 6);
        ip.SetFragmentOffset(offsetBytes);
        Packet packet(&firstByte, 1);
        packet.AddHeader(transport);
        packet.AddHeader(ip);
        return m_kinds.Classify(packet, StationHeader::Type::DATA);
    }

    void DoRun() override
    {
        m_kinds.SetOther(9);
        m_kinds.AddFrames(2, static_cast<uint8_t>(StationHeader::Type::OFFER));
        m_kinds.AddDatagrams(3, 700, 5);
        m_kinds.AddApplication(4, 800);
        m_kinds.AddApplication(5, 49153);
        NS_TEST_EXPECT_MSG_EQ(m_kinds.Classify({}, StationHeader::Type::OFFER), 2, "an offer");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(1, 700, 5), 3, "its port and byte");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(1, 700, 6), 9, "another byte");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(700, 1, 5), 9, "no reply of a datagram's");
        NS_TEST_EXPECT_MSG_EQ(KindOf<TcpHeader>(1, 800, 0), 4, "an application's TCP");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(49153, 1, 0), 9, "a client's chance port");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(800, 1, 0), 4, "a reply");
        NS_TEST_EXPECT_MSG_EQ(KindOf<UdpHeader>(1, 700, 5, 8000), 4, "the reply's next fragment");
    }

    MessageKinds m_kinds;
};

struct Suite : TestSuite
{
    Suite()
        : TestSuite("cosim-bridge", Type::UNIT)
    {
        AddTestCase(new TurnoverTest);
        AddTestCase(new SamplingTest);
        AddTestCase(new KindsTest);
    }
} g_suite;
} // namespace
