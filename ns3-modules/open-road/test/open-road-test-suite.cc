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
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(100).meanLossDb, 84.4412, 0.001, "TR 37.885 at 4 GHz");
        road.model->SetAttribute("Formula", StringValue("WinnerB1"));
        road.model->SetAttribute("Frequency", DoubleValue(5.89e9));
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(10).meanLossDb, 67.82, 0.01, "not below free space");
        NS_TEST_EXPECT_MSG_EQ_TOL(road.At(1000).meanLossDb, 129.64, 0.01, "past the breakpoint");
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
                                  {"the shadowing", &Cases::Shadowing}});
} // namespace
