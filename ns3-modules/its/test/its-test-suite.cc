#include "../../radio/test/method-suite.h"

#include "ns3/cpm-service.h"
#include "ns3/stencil.h"

#include <random>

using namespace ns3;
using namespace its;

namespace
{
constexpr double TURN_OF_4_DEG_RAD = 0.0698;

PerceivedObject
MakeCar()
{
    return {7, {-1234.56, 5'400'000.01}, 13.89, 1, 4.5, 1.8};
}

struct ItsCases : TestCase
{
    using TestCase::TestCase;

    void CpmSizesAndContent()
    {
        Cpm cpm{3, 1234, 0, {MakeCar(), MakeCar()}};
        NS_TEST_EXPECT_MSG_EQ(WriteCpm(cpm, {}).size(), 37 + 51, "the standard's");
        cpm.sensorRangeM = 150;
        NS_TEST_EXPECT_MSG_EQ(WriteCpm(cpm, {121, 35, 35}).size(), 121 + 3 * 35, "the papers'");
        const Cpm read = ReadCpm(WriteCpm(cpm, {})).value_or(Cpm{});
        NS_TEST_ASSERT_MSG_EQ(read.objects.size(), 2, "objects");
        NS_TEST_EXPECT_MSG_LT(CalculateDistance(read.objects[1].placeM, MakeCar().placeM),
                              1e-6,
                              "");
        NS_TEST_EXPECT_MSG_EQ_TOL(read.objects[1].headingRad, 1, 1e-4, "heading");
    }

    void CpmFuzz()
    {
        std::mt19937 draw(1); // NOLINT(bugprone-random-generator-seed)
        int readable = 0;
        for (int round = 0; round < 100'000; ++round)
        {
            geonet::Bytes bytes = WriteCpm({3, 1234, 150, {MakeCar(), MakeCar()}}, {});
            bytes[draw() % 20] = draw();
            bytes.resize(draw() % bytes.size());
            if (const auto cpm = ReadCpm(bytes))
            {
                ++readable;
                NS_TEST_ASSERT_MSG_LT(14 + 21 * cpm->objects.size(), bytes.size(), "past the end");
            }
        }
        NS_TEST_EXPECT_MSG_GT(readable, 10'000, "some are whole");
    }

    void InclusionRules()
    {
        const auto isDue = [](double wayM, double fasterMps, double turnRad, int elapsedMs) {
            PerceivedObject now = MakeCar();
            now.placeM.x += wayM;
            now.speedMps += fasterMps;
            now.headingRad += turnRad;
            return CpmService::IsDue(now, MakeCar(), MilliSeconds(elapsedMs));
        };
        NS_TEST_EXPECT_MSG_EQ(isDue(3.99, -0.49, TURN_OF_4_DEG_RAD, 999), false, "within all");
        NS_TEST_EXPECT_MSG_EQ(isDue(4.01, 0, 0, 100), true, "way");
        NS_TEST_EXPECT_MSG_EQ(isDue(0, -0.51, 0, 100), true, "speed");
        NS_TEST_EXPECT_MSG_EQ(isDue(0, 0, -TURN_OF_4_DEG_RAD - 0.001, 100), true, "heading");
        NS_TEST_EXPECT_MSG_EQ(isDue(0, 0, 0, 1000), true, "time");
    }

    void StencilHoldsItsBounds()
    {
        Stencil stencil("\x80\x00\x01", 3);
        stencil.AddNumber(4, -3, 9);    // Bits 1 to 4
        stencil.AddNumber(17, 0, 4094); // Bits 6 to 17
        NS_TEST_EXPECT_MSG_EQ((stencil.Fill({-1.6, 1e9}) == geonet::Bytes{0x8B, 0xFF, 0x81}),
                              true,
                              "1, 0001, 0, 1111 1111 1110, 000001");
    }
};

const MethodSuite<ItsCases> g_suite(
    "its",
    {{"a CPM has its size and content", &ItsCases::CpmSizesAndContent},
     {"bad bytes are no CPM", &ItsCases::CpmFuzz},
     {"an object is included by the standard's rules", &ItsCases::InclusionRules},
     {"a stencil holds its bounds", &ItsCases::StencilHoldsItsBounds}});
} // namespace
