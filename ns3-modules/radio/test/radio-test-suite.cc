#include "method-suite.h"

#include "ns3/disc-index.h"
#include "ns3/double.h"
#include "ns3/measurement-errors.h"

#include <cmath>
#include <map>
#include <random>

using namespace ns3;

namespace
{
constexpr int DRAWS = 10'000; // A mean of products then has a standard error of about 0.014

class Cases : public TestCase
{
  public:
    using TestCase::TestCase;

    void Positions()
    {
        const auto error = CreateObjectWithAttributes<PositionError>("Sigma", DoubleValue(3));
        std::map<int, double> correlations{{0, 0}, {1, 0}, {10, 0}, {30, 0}};
        double acrossAxes = 0;
        double withinSigma = 0;
        for (int key = 0; key < DRAWS; ++key)
        {
            error->SetKey(key);
            const Vector2D first = error->GetOffsetM(Seconds(300));
            for (auto& [lagS, correlation] : correlations)
            {
                correlation += first.x * error->GetOffsetM(Seconds(300 + lagS)).x / 9 / DRAWS;
            }
            acrossAxes += first.x * first.y / 9 / DRAWS;
            withinSigma += (std::abs(first.y) < 3 ? 1.0 : 0.0) / DRAWS;
        }
        for (const auto& [lagS, correlation] : correlations)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(correlation, std::exp(-lagS / 10.0), 0.045, "after " << lagS);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(acrossAxes, 0, 0.045, "the axes are independent");
        NS_TEST_EXPECT_MSG_EQ_TOL(withinSigma, 0.6827, 0.015, "as of a normal distribution");
    }

    void Strengths()
    {
        const Mac48Address a("02:00:00:00:00:01");
        const Mac48Address b("02:00:00:00:00:02");
        double variance = 0;
        double acrossTime = 0;
        double acrossEnds = 0;
        double before = 0;
        for (int draw = 0; draw < DRAWS; ++draw)
        {
            Simulator::Stop(MicroSeconds(500));
            Simulator::Run();
            const double error = radio::DrawStrengthError(a, b);
            acrossEnds += error * radio::DrawStrengthError(b, a) / DRAWS;
            NS_TEST_ASSERT_MSG_EQ(radio::DrawStrengthError(a, b), error, "asked for again");
            variance += error * error / DRAWS;
            acrossTime += error * before / DRAWS;
            before = error;
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(variance, 1, 0.045, "standard");
        NS_TEST_EXPECT_MSG_EQ_TOL(acrossTime, 0, 0.045, "anew for each measurement");
        NS_TEST_EXPECT_MSG_EQ_TOL(acrossEnds, 0, 0.045, "and for each receiver");
    }

    void Discs()
    {
        std::mt19937 source(1); // NOLINT(*-generator-seed): the test must repeat
        const auto draw = [&](double most) {
            return std::uniform_real_distribution(0.0, most)(source);
        };
        const auto drawDisc = [&] { return radio::Disc{draw(5000), draw(3000) - 900, draw(300)}; };
        radio::DiscIndex index;
        size_t found = 0;
        for (int change = 0; change < 1500; ++change)
        {
            index.Add(change == 1400 ? radio::Disc{} : drawDisc());
            if (change % 170 == 0)
            {
                index.Set(source() % index.GetCount(), drawDisc());
            }
            if (change == 300)
            {
                index.Clear();
            }
            const radio::Disc around = change % 97 == 0 ? radio::Disc{} : drawDisc();
            std::vector<size_t> expected;
            for (size_t place = 0; place < index.GetCount(); ++place)
            {
                if (std::hypot(index[place].xM - around.xM, index[place].yM - around.yM) <=
                    index[place].radiusM + around.radiusM)
                {
                    expected.push_back(place);
                }
            }
            std::vector<size_t> visited;
            index.AnyOverlapping(around, [&](size_t place) {
                visited.push_back(place);
                return false;
            });
            NS_TEST_ASSERT_MSG_EQ((visited == expected), true, "after change " << change);
            found += visited.size();
        }
        NS_TEST_EXPECT_MSG_GT(found, 10'000, "there was something to find");
    }
};

const MethodSuite<Cases> g_suite("radio",
                                 {{"errors of position", &Cases::Positions},
                                  {"errors of strength", &Cases::Strengths},
                                  {"the index finds the discs of a scan, in order",
                                   &Cases::Discs}});
} // namespace
