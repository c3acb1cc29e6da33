#include "../../radio/test/method-suite.h"
#include "../../radio/test/radio-field.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/geonet-router.h"
#include "ns3/its-g5-radio.h"
#include "ns3/sidelink-radio.h"

using namespace ns3;
using namespace geonet;

namespace
{
constexpr double HEARD_DB = 80;
constexpr double UNHEARD_DB = 200;

/// Routers 100 m apart, each of which hears so many to either side. All have heard a beacon.
template <typename Radio>
struct Row : RadioField
{
    Row(int count, int reach, Forwarding forwarding = Forwarding::CONTENTION)
        : RadioField(UNHEARD_DB),
          delivered(count)
    {
        domain.forwarding = forwarding;
        const Ptr<V2vRadio> radio = CreateObject<Radio>();
        radio->GetChannel()->SetPropagationLossModel(loss);
        Install(*radio, count);
        for (int number = 0; number < count; ++number)
        {
            for (int other = std::max(0, number - reach); other < number; ++other)
            {
                SetLoss(number, other, HEARD_DB);
            }
            routers.push_back(CreateObject<Router>());
            routers.back()->Install(&domain, radios[number], radios[number]);
            routers.back()->Start(5, 1000 + number);
            routers.back()->Listen(DENM_PORT, [this, number](const auto&) { ++delivered[number]; });
        }
        Run(1000);
        sent.clear();
    }

    Request ToArea(double centreM, uint16_t radiusM) const
    {
        Request request;
        request.transport = Transport::GEO_BROADCAST;
        request.port = DENM_PORT;
        request.area = {Shape::CIRCLE, domain.earth.ToPlace({centreM, 0}), radiusM};
        request.storesAndForwards = true;
        return request;
    }

    Request To(int number) const
    {
        Request request;
        request.transport = Transport::GEO_UNICAST;
        request.port = DENM_PORT;
        request.destination = radio::NumberOf(radios[number]->GetMac());
        return request;
    }

    Ptr<Sending> Warn(int from, const Request& request)
    {
        return routers[from]->Send(request, Bytes(73));
    }

    std::string ListSenders() const
    {
        std::string text;
        for (const Sent& frame : sent)
        {
            const auto at = std::ranges::find(radios, frame.sender, &RadioNetDevice::GetMac);
            text += std::to_string(at - radios.begin());
        }
        return text;
    }

    std::string ListDelivered() const
    {
        std::string text;
        for (const int count : delivered)
        {
            text += std::to_string(count);
        }
        return text;
    }

    Domain domain;
    std::vector<Ptr<Router>> routers;
    std::vector<int> delivered;
};

using WifiRow = Row<ItsG5Radio>;
using SidelinkRow = Row<SidelinkRadio>;

struct RouterCases : TestCase
{
    using TestCase::TestCase;

    void Contention()
    {
        WifiRow row(10, 3);
        row.Warn(0, row.ToArea(0, 950));
        RadioField::Run(500);
        NS_TEST_ASSERT_MSG_EQ(row.ListSenders(), "0369", "the farthest forwards, and none twice");
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "0111111111", "each has it once");
        // 100 ms − 99 ms × 300 / 1000, after a frame of 0.3 ms and before a backoff of up to 0.2.
        NS_TEST_EXPECT_MSG_EQ_TOL((row.sent[1].start - row.sent[0].start).GetSeconds() * 1000,
                                  70.3 + 0.4,
                                  0.2,
                                  "the wait");
        NS_TEST_EXPECT_MSG_EQ(Router::GetContentionWait(1500), MilliSeconds(1), "the least wait");
    }

    /// They stand 1 m apart, so all their waits end long before the first has its resource.
    void CopiesAreTakenBack()
    {
        SidelinkRow row(9, 9);
        for (int number = 1; number < 9; ++number)
        {
            row.radios[number]->GetMobility()->SetPosition({500.0 + number, 0, 0});
        }
        row.Warn(0, row.ToArea(0, 950));
        RadioField::Run(500);
        NS_TEST_EXPECT_MSG_LT(row.sent.size(), 4, "the source, and those of the first slot");
        NS_TEST_EXPECT_MSG_EQ(row.drops["withdrawn"] + row.sent.size(), 9, "the rest withdraw");
    }

    void Flooding()
    {
        WifiRow row(8, 1, Forwarding::FLOODING);
        Request request = row.ToArea(0, 550);
        row.Warn(0, request);
        RadioField::Run(200);
        NS_TEST_EXPECT_MSG_EQ(row.ListSenders(), "012345", "each in the area, once");
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "01111100", "none outside");
        request.hopLimit = 2;
        row.Warn(0, request);
        RadioField::Run(200);
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "02211100", "two hops");
    }

    void GreedyInside()
    {
        WifiRow row(9, 2, Forwarding::GREEDY);
        row.Warn(0, row.ToArea(0, 950));
        RadioField::Run(200);
        NS_TEST_EXPECT_MSG_EQ(row.ListSenders().find_first_of("1357"), std::string::npos, "hops");
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "011111111", "each has it once");
    }

    void TowardsAnArea()
    {
        WifiRow row(10, 2);
        row.Warn(0, row.ToArea(850, 60));
        RadioField::Run(500);
        NS_TEST_EXPECT_MSG_EQ(row.ListSenders(), "024689", "greedily, and then by contention");
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "0000000011", "only in the area");
    }

    void UnicastAfterLocating()
    {
        SidelinkRow row(7, 2);
        row.Warn(0, row.To(6));
        RadioField::Run(1500);
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "0000001", "beyond its neighbours");
        row.sent.clear();
        row.Warn(0, row.To(6));
        RadioField::Run(100);
        NS_TEST_EXPECT_MSG_EQ(row.ListSenders(), "024", "the place is known by now");
    }

    void AroundANeighbourThatHasGone()
    {
        WifiRow row(4, 2);
        row.SetLoss(0, 2, UNHEARD_DB);
        row.Warn(0, row.ToArea(300, 10));
        RadioField::Run(500);
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "0001", "by way of the next best");
    }

    void StoreAndForward()
    {
        WifiRow row(2, 0);
        Request request = row.ToArea(0, 500);
        const auto kept = row.Warn(0, request);
        const auto withdrawn = row.Warn(0, request);
        request.lifetime = MilliSeconds(500);
        row.Warn(0, request);
        RadioField::Run(1000);
        NS_TEST_EXPECT_MSG_EQ(row.sent.size(), 0, "nobody is there");
        NS_TEST_EXPECT_MSG_EQ(withdrawn->Withdraw(), true, "it was still held");
        row.SetLoss(0, 1, HEARD_DB);
        RadioField::Run(4000);
        NS_TEST_EXPECT_MSG_EQ(row.ListDelivered(), "01", "neither the withdrawn nor the expired");
        NS_TEST_EXPECT_MSG_EQ(kept->Withdraw(), false, "it has been sent");
    }

    void BeaconsAndTheTable()
    {
        WifiRow row(2, 1);
        const uint64_t other = radio::NumberOf(row.radios[1]->GetMac());
        RadioField::Run(60'000);
        std::erase_if(row.sent,
                      [&](const auto& frame) { return frame.sender != row.radios[1]->GetMac(); });
        NS_TEST_ASSERT_MSG_GT(row.sent.size(), 15, "beacons");
        for (size_t next = 1; next < row.sent.size(); ++next)
        {
            const Time gap = row.sent[next].start - row.sent[next - 1].start;
            NS_TEST_EXPECT_MSG_EQ_TOL(gap.GetSeconds(), 3.375, 0.376, "3 s and up to 0.75");
        }
        row.routers[1]->Stop();
        const double ageMs = (Simulator::Now() - row.sent.back().start).GetSeconds() * 1000;
        RadioField::Run(19'990 - ageMs);
        NS_TEST_EXPECT_MSG_EQ(row.routers[0]->GetLocationTable().IsNeighbour(other), true, "");
        RadioField::Run(20);
        NS_TEST_EXPECT_MSG_EQ(row.routers[0]->GetLocationTable().IsNeighbour(other), false, "20 s");
    }

    void GateServesClassesInOrder()
    {
        Config::SetDefault("ns3::RadioNetDevice::CongestionControl", BooleanValue(true));
        WifiRow row(2, 1);
        Config::Reset();
        std::string order;
        row.routers[1]->Listen(9000, [&](const Ptr<const Message>& message) {
            order += std::to_string(message->pdu.trafficClass);
        });
        Request request;
        request.port = 9000;
        for (const int trafficClass : {2, 3, 2, 1})
        {
            request.trafficClass = trafficClass;
            row.routers[0]->Send(request, Bytes(100));
        }
        RadioField::Run(1000);
        NS_TEST_ASSERT_MSG_EQ(order, "2123", "the first found the gate open");
        // ETSI TS 102 687: 25 ms at the least.
        NS_TEST_EXPECT_MSG_GT((row.sent[2].start - row.sent[1].start).GetSeconds(), 0.0245, "gap");
    }

    void Verification()
    {
        WifiRow row(2, 1);
        row.domain.isSigned = true;
        row.domain.verifyTime = MilliSeconds(30);
        int unverified = 0;
        row.domain.onUnverified = [&](const Message&) { ++unverified; };
        std::vector<Time> times;
        row.routers[1]->Listen(CAM_PORT, [&](const auto&) { times.push_back(Simulator::Now()); });
        Request request;
        request.port = CAM_PORT;
        row.SetLoss(0, 1, UNHEARD_DB);
        for (int tenth = 0; tenth < 12; ++tenth)
        {
            row.routers[0]->Send(request, Bytes(41));
            RadioField::Run(100);
            row.SetLoss(0, 1, HEARD_DB);
        }
        NS_TEST_EXPECT_MSG_EQ(unverified, 9, "the digests until the second certificate");
        NS_TEST_ASSERT_MSG_EQ(times.size(), 2, "that, and the digest after it");
        NS_TEST_EXPECT_MSG_EQ_TOL(times[0].GetSeconds(), 2.0306, 0.0003, "air time and verifying");
    }
};

const MethodSuite<RouterCases> g_suite(
    "geonet",
    {{"the farthest receiver forwards after its wait", &RouterCases::Contention},
     {"a copy in the sidelink's queue is taken back", &RouterCases::CopiesAreTakenBack},
     {"flooding ends at the area and the hop limit", &RouterCases::Flooding},
     {"greedy forwarding covers an area", &RouterCases::GreedyInside},
     {"a packet finds a distant area", &RouterCases::TowardsAnArea},
     {"a unicast finds its station", &RouterCases::UnicastAfterLocating},
     {"a silent next hop is replaced", &RouterCases::AroundANeighbourThatHasGone},
     {"a packet waits for a neighbour", &RouterCases::StoreAndForward},
     {"beacons keep the table", &RouterCases::BeaconsAndTheTable},
     {"congestion control serves the urgent first", &RouterCases::GateServesClassesInOrder},
     {"a digest needs its certificate", &RouterCases::Verification}});
} // namespace
