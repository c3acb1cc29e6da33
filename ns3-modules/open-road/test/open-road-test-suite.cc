#include "../../radio/test/method-suite.h"

#include "ns3/double.h"
#include "ns3/geometry-helper.h"
#include "ns3/open-road-propagation-loss-model.h"
#include "ns3/string.h"

using namespace ns3;

namespace
{
struct Road
{
    Road()
    {
        const auto geometry = CreateObject<CityGeometry>();
        model->SetEnvironment(geometry);
        near = GeometryHelper::AddFixedStation(geometry, {}, geometry::Station{0});
        far = GeometryHelper::AddFixedStation(geometry, {}, geometry::Station{1});
    }

    GeometricLossModel::Link At(double distanceM) const
    {
        far->SetPosition({distanceM, 0, 0});
        return model->GetLink(near, far);
    }

    Ptr<OpenRoadPropagationLossModel> model{CreateObject<OpenRoadPropagationLossModel>()};
    Ptr<MobilityModel> near;
    Ptr<MobilityModel> far;
};

class Cases : public TestCase
{
  public:
    using TestCase::TestCase;

    void Formulas()
    {
        const Road road;
        road.model->SetAttribute("Formula", StringValue("Tr37885Los"));
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(100).meanLossDb, 84.4412, 0.001, "TR 37.885 at 4 GHz");
        road.model->SetAttribute("Formula", StringValue("WinnerB1"));
        road.model->SetAttribute("Frequency", DoubleValue(5.89e9));
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(10).meanLossDb, 67.82, 0.01, "not below free space");
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(1000).meanLossDb, 129.64, 0.01, "past the breakpoint");
    }

    /// TR 37.885 6.2.1. The mean of max(0, N(μ, σ)) is μ Φ(μ/σ) + σ φ(μ/σ).
    void Blockage()
    {
        struct Row
        {
            double distanceM, antennaM, bodyM, clearShare, blockedDb;
        };

        for (const Row& row : {Row{100, 1.6, 1.5, 0.840, 5.20},
                               {400, 1.6, 1.5, 0.556, 5.20},
                               {800, 1.6, 1.5, 0.215, 7.59},
                               {400, 1.6, 3, 0.556, 9.04},
                               {400, 2, 1.5, 0.556, 0}})
        {
            const auto model = CreateObject<OpenRoadPropagationLossModel>();
            constexpr uint64_t EACH_END = 100;
            std::vector<Ptr<MobilityModel>> cars;
            cars.reserve(2 * EACH_END);
            for (uint64_t key = 0; key < 2 * EACH_END; ++key)
            {
                cars.push_back(GeometryHelper::AddFixedStation(
                    model->GetEnvironment(),
                    {key < EACH_END ? 0 : row.distanceM, 0, row.antennaM},
                    {key, false, 5, 2, row.bodyM}));
            }
            double blocked = 0;
            double sumDb = 0;
            for (uint64_t pair = 0; pair < EACH_END * EACH_END; ++pair)
            {
                const auto link =
                    model->GetLink(cars[pair % EACH_END], cars[EACH_END + pair / EACH_END]);
                blocked += link.linkClass == geometry::LinkClass::NLOSV ? 1 : 0;
                sumDb += link.meanLossDb - (44.4412 + 20 * std::log10(row.distanceM));
            }
            NS_TEST_EXPECT_MSG_EQ_TOL(1 - blocked / (EACH_END * EACH_END),
                                      row.clearShare,
                                      0.015,
                                      "P(LOS)");
            NS_TEST_EXPECT_MSG_EQ_TOL(sumDb / blocked, row.blockedDb, 0.3, "behind a vehicle");
        }
    }

    void Shadowing()
    {
        const Road road;
        const auto at = [&](double distanceM) {
            const auto link = road.At(distanceM);
            return link.lossDb - link.meanLossDb;
        };
        constexpr int COUNT = 20'000;
        double sum = 0;
        double squares = 0;
        double products = 0;
        for (int i = 1; i <= COUNT; ++i)
        {
            const double shadowingDb = at(101.3 * i);
            sum += shadowingDb;
            squares += shadowingDb * shadowingDb;
            products += shadowingDb * at(101.3 * i + 25);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(sum / COUNT, 0, 0.08, "the mean");
        NS_TEST_EXPECT_MSG_EQ_TOL(std::sqrt(squares / COUNT), 3, 0.06, "sigma");
        NS_TEST_EXPECT_MSG_EQ_TOL(products / squares, std::exp(-1), 0.07, "over 25 m");
        NS_TEST_EXPECT_MSG_EQ(road.model->CalcRxPower(0, road.near, road.far),
                              road.model->CalcRxPower(0, road.far, road.near),
                              "both ways");
    }
};

const MethodSuite<Cases> g_suite("open-road",
                                 {{"the mean loss", &Cases::Formulas},
                                  {"vehicles block", &Cases::Blockage},
                                  {"the shadowing", &Cases::Shadowing}});
} // namespace
