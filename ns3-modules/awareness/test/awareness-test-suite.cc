#include "../../radio/test/method-suite.h"

#include "ns3/cam-rules.h"
#include "ns3/reception-tally.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>

using namespace ns3;
using namespace ns3::awareness;

namespace
{
/// The times of the CAMs in three seconds of this motion, in units of 100 ms.
std::string
ListCams(const std::function<Vector(double)>& velocityAt, std::vector<uint32_t>* sizes = nullptr)
{
    CamRules rules;
    Vector positionM;
    std::string listed;
    for (int tick = 0; tick <= 30; ++tick)
    {
        const Vector velocity = velocityAt(tick / 10.0);
        positionM = positionM + Vector(velocity.x / 10, velocity.y / 10, 0);
        if (const auto bytes = rules.Check(MilliSeconds(100L * tick), positionM, velocity))
        {
            listed += std::to_string(tick) + " ";
            if (sizes)
            {
                sizes->push_back(*bytes);
            }
        }
    }
    return listed;
}

class Cases : public TestCase
{
  public:
    using TestCase::TestCase;

    void Triggers()
    {
        NS_TEST_EXPECT_MSG_EQ(ListCams([](double) { return Vector(); }), "0 10 20 30 ", "parked");
        NS_TEST_EXPECT_MSG_EQ(ListCams([](double) { return Vector(7, 0, 0); }),
                              "0 6 12 18 24 30 ",
                              "4 m of way");
        NS_TEST_EXPECT_MSG_EQ(ListCams([](double s) { return Vector(0.8 * s, 0, 0); }),
                              "0 7 14 21 28 ",
                              "0.5 m/s more");
        const auto turning = [](double s) {
            return Vector(-std::cos(s / 10), std::sin(s / 10), 0);
        };
        NS_TEST_EXPECT_MSG_EQ(ListCams(turning), "0 7 14 21 28 ", "4 degrees, at 5.7 a second");
        NS_TEST_EXPECT_MSG_EQ(ListCams([](double s) { return Vector(s < 0.15 ? 3 : 0, 0, 0); }),
                              "0 2 4 6 8 18 28 ",
                              "after a stop, the last interval holds three times");
    }

    void Sizes()
    {
        std::vector<uint32_t> sizes;
        ListCams([](double) { return Vector(15, 0, 0); }, &sizes);
        const std::vector<uint32_t> expected{455, 200, 300, 200, 455, 200, 300, 200, 455, 200, 300};
        NS_TEST_EXPECT_MSG_EQ((sizes == expected), true, "every 300 ms");
    }

    void Ages()
    {
        // Against a count of every millisecond.
        std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed)
        ReceptionTally tally;
        std::vector<int64_t> agesMs;
        for (int i = 0; i < 200; ++i)
        {
            const auto firstMs = static_cast<int64_t>(random() % 11'000);
            const auto lengthMs = static_cast<int64_t>(random() % 700);
            tally.AddAge(firstMs * 1'000'000, lengthMs * 1'000'000);
            agesMs.resize(agesMs.size() + lengthMs);
            std::iota(agesMs.end() - lengthMs, agesMs.end(), firstMs + 1);
        }
        std::vector<ReceptionRow> receptions;
        std::vector<FreshnessRow> rows;
        tally.AppendRows(0, 0, receptions, rows);
        double totalS = 0;
        for (const FreshnessRow& row : rows)
        {
            totalS += row.ageS;
            const auto within =
                std::ranges::count_if(agesMs, [&](double ageMs) { return !(ageMs > row.upToMs); });
            NS_TEST_EXPECT_MSG_EQ_TOL(totalS, within / 1000.0, 1e-9, "up to " << row.upToMs);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(totalS, agesMs.size() / 1000.0, 1e-9, "in all");
    }
};

const MethodSuite<Cases> g_suite("awareness",
                                 {{"what makes a CAM due", &Cases::Triggers},
                                  {"the sizes of CAMs", &Cases::Sizes},
                                  {"the histogram of ages", &Cases::Ages}});
} // namespace
