#include "highway-experiment.h"

#include "bench.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/sidelink-helper.h"
#include "ns3/uinteger.h"

namespace ns3::validation
{
namespace
{
constexpr double ROAD_M = 2000;
constexpr double LANE_M = 4;
constexpr double UPDATE_S = 0.1;
constexpr double WARM_UP_S = 2;
constexpr double SHADOWING_DB = 3;
constexpr double DECORRELATION_M = 25;
constexpr double BIN_M = 50;
constexpr size_t BINS = 20;

struct Car : ConstantPositionMobilityModel
{
    size_t number{0};
    double speedMps{0};
};

/// TR 37.885's highway in line of sight at 4 GHz, with shadowing that follows the distance.
class Highway : public PropagationLossModel
{
  public:
    explicit Highway(size_t count)
        : m_links(count * count)
    {
        const auto uniform = CreateObject<UniformRandomVariable>();
        for (size_t number = 0; number < count; ++number)
        {
            const uint32_t lane = uniform->GetInteger(0, 5);
            const auto car = CreateObject<Car>();
            car->number = number;
            car->speedMps = (70 + 7 * m_normal->GetValue()) / 3.6 * (lane < 3 ? 1 : -1);
            car->SetPosition({uniform->GetValue(0, ROAD_M), lane * LANE_M, 0});
            cars.push_back(car);
        }
        Update();
    }

    double GetDistanceM(const MobilityModel& a, const MobilityModel& b) const
    {
        return Find(a, b).distanceM;
    }

    std::vector<Ptr<Car>> cars;

  private:
    struct Link
    {
        double distanceM{INFINITY};
        double shadowingDb{0};
        double lossDb{0};
    };

    const Link& Find(const MobilityModel& a, const MobilityModel& b) const
    {
        return m_links[static_cast<const Car&>(a).number * cars.size() +
                       static_cast<const Car&>(b).number];
    }

    void Update()
    {
        for (size_t a = 0; a < cars.size(); ++a)
        {
            Vector position = cars[a]->GetPosition();
            position.x = std::fmod(position.x + cars[a]->speedMps * UPDATE_S + ROAD_M, ROAD_M);
            cars[a]->SetPosition(position);
            for (size_t b = 0; b < a; ++b)
            {
                Link& link = m_links[a * cars.size() + b];
                const double distanceM = cars[a]->GetDistanceFrom(cars[b]);
                const double kept =
                    std::exp(-std::abs(distanceM - link.distanceM) / DECORRELATION_M);
                link.distanceM = distanceM;
                link.shadowingDb = kept * link.shadowingDb +
                                   std::sqrt(1 - kept * kept) * SHADOWING_DB * m_normal->GetValue();
                link.lossDb =
                    44.4412 + 20 * std::log10(std::max(1.0, distanceM)) + link.shadowingDb;
                m_links[b * cars.size() + a] = link;
            }
        }
        Simulator::Schedule(Seconds(UPDATE_S), &Highway::Update, this);
    }

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        return txPowerDbm - Find(*a, *b).lossDb;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    Ptr<NormalRandomVariable> m_normal{CreateObject<NormalRandomVariable>()};
    std::vector<Link> m_links;
};

void
BroadcastPeriodically(Ptr<NetDevice> radio)
{
    radio->Send(Create<Packet>(300), radio->GetBroadcast(), PROTOCOL);
    Simulator::Schedule(MilliSeconds(100), &BroadcastPeriodically, radio);
}
} // namespace

std::vector<double>
MeasureHighwayReception(uint32_t vehiclesPerKm, double durationS, bool sensing, uint64_t seed)
{
    const Bench bench(seed);
    const auto highway = CreateObject<Highway>(vehiclesPerKm * ROAD_M / 1000);
    SidelinkHelper sidelink(highway);
    sidelink.GetChannel()->SetAttribute("FeedbackPeriod", UintegerValue(0));
    sidelink.SetDeviceAttribute("LowerMcsToFill", BooleanValue(false));
    sidelink.SetDeviceAttribute("AlignResources", BooleanValue(true));
    sidelink.SetDeviceAttribute("ProcessingSlots", UintegerValue(1));
    sidelink.SetDeviceAttribute("DataWindow", TimeValue(MilliSeconds(100)));
    sidelink.SetDeviceAttribute("ReservationInterval", TimeValue(MilliSeconds(100)));
    sidelink.SetDeviceAttribute("RsrpThreshold", DoubleValue(-126));
    sidelink.SetDeviceAttribute("Sensing", BooleanValue(sensing));
    const auto phase = CreateObject<UniformRandomVariable>();
    for (const Ptr<Car>& car : highway->cars)
    {
        const auto node = CreateObject<Node>();
        node->AggregateObject(car);
        Simulator::Schedule(Seconds(phase->GetValue(0, 0.1)),
                            &BroadcastPeriodically,
                            sidelink.Install(node));
    }
    Bench::RunFor(Seconds(WARM_UP_S));

    // One bin more, for all that is farther.
    std::vector<double> expected(BINS + 1);
    std::vector<double> received(BINS + 1);
    const Callback<void, const radio::Frame&> count([&](const radio::Frame& frame) {
        const MobilityModel& sender = *frame.transmission.sender->GetMobility();
        const auto binOf = [&](const MobilityModel& other) {
            return static_cast<size_t>(
                std::min<double>(BINS, highway->GetDistanceM(sender, other) / BIN_M));
        };
        for (const Ptr<Car>& car : highway->cars)
        {
            ++expected[binOf(*car)]; // Its distance to itself is infinite
        }
        for (const radio::Reception& reception : frame.receptions)
        {
            received[binOf(*reception.receiver->GetMobility())] +=
                reception.outcome == radio::Outcome::DELIVERED;
        }
    });
    sidelink.GetChannel()->TraceConnectWithoutContext("Frame", count);
    Bench::RunFor(Seconds(durationS - WARM_UP_S));

    std::vector<double> ratios(BINS);
    for (size_t bin = 0; bin < BINS; ++bin)
    {
        ratios[bin] = received[bin] / expected[bin];
    }
    return ratios;
}

} // namespace ns3::validation
