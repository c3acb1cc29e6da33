#include "../../radio/test/method-suite.h"
#include "../../radio/test/radio-field.h"

#include "ns3/adaptive-dcc.h"
#include "ns3/its-g5-radio.h"

using namespace ns3;
using namespace ns3::radio;

namespace
{
struct Medium : RadioField
{
    Medium(double lossDb, int count)
        : RadioField(lossDb)
    {
        const auto installer = CreateObject<ItsG5Radio>();
        installer->GetChannel()->SetPropagationLossModel(loss);
        installer->SetTxPowerDbm(23);
        Install(*installer, count);
        Run(10);
    }
};

class Cases : public TestCase
{
  public:
    using TestCase::TestCase;

    void BusyRatio()
    {
        // 22 + 8 × 338 bits are 57 symbols of 48 bits and 8 µs, after a preamble of 40 µs.
        Medium medium(80, 2);
        const ChannelLoad before = medium.radios[1]->GetChannelLoad();
        for (int round = 0; round < 50; ++round)
        {
            medium.Send(0, -1, 300);
            Medium::Run(10);
        }
        NS_TEST_EXPECT_MSG_EQ(medium.received[1], 50, "all arrive");
        const double measured = medium.radios[1]->GetChannelLoad().GetBusyRatioSince(before);
        NS_TEST_EXPECT_MSG_EQ_TOL(measured, 0.0496, 1e-6, "496 µs in each 10 ms");
    }

    void Backoff()
    {
        // Two that wait for a third's frame draw the same of 16 slots once in 16 times.
        Medium medium(80, 3);
        for (int round = 0; round < 2000; ++round)
        {
            medium.Send(0, -1, 300);
            Medium::Run(0.4);
            medium.Send(1, -1, 300);
            medium.Send(2, -1, 300);
            Medium::Run(4);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(1 - medium.received[0] / 4000.0, 1.0 / 16, 0.016, "lost");
        const double collided = medium.ShareOf(Outcome::COLLISION) * 12'000;
        NS_TEST_EXPECT_MSG_EQ_TOL(collided, 4000 - medium.received[0], 0.01, "as collisions");
        NS_TEST_EXPECT_MSG_EQ(medium.ShareOf(Outcome::HALF_DUPLEX),
                              medium.ShareOf(Outcome::COLLISION),
                              "and each at the other sender");
    }

    void HiddenStation()
    {
        Medium medium(80, 3);
        medium.SetLoss(0, 2, 200);
        medium.Send(0, -1, 1000);
        Medium::Run(0.5);
        medium.Send(2, -1, 1000);
        Medium::Run(10);
        NS_TEST_EXPECT_MSG_EQ(medium.ShareOf(Outcome::COLLISION), 1, "both are lost between them");
    }

    /// Whether radio 0 waits for frames of 1.4 ms that reach it so strongly, from so many at once.
    static bool Defers(double rssDbm, int senders)
    {
        Medium medium(200, 1 + senders);
        for (int sender = 1; sender <= senders; ++sender)
        {
            medium.SetLoss(0, sender, 23 - rssDbm);
            medium.Send(sender, -1, 1000);
        }
        Medium::Run(0.6);
        medium.Send(0, -1, 100);
        Medium::Run(10);
        const auto own =
            std::ranges::find(medium.sent, medium.radios[0]->GetMac(), &Medium::Sent::sender);
        const bool waited = own->start > MicroSeconds(11'400);
        Simulator::Destroy();
        return waited;
    }

    /// IEEE 802.11, 17.3.10.6, at 10 MHz. Three equal frames hide each other's preambles.
    void CarrierSense()
    {
        NS_TEST_EXPECT_MSG_EQ(Defers(-84.5, 1), true, "a preamble above -85 dBm");
        NS_TEST_EXPECT_MSG_EQ(Defers(-85.5, 1), false, "and below");
        NS_TEST_EXPECT_MSG_EQ(Defers(-86, 8), false, "weak frames do not add up to one");
        NS_TEST_EXPECT_MSG_EQ(Defers(-69.3, 3), true, "energy of -64.5 dBm");
        NS_TEST_EXPECT_MSG_EQ(Defers(-70.3, 3), false, "and of -65.5");
    }

    void WeakFrames()
    {
        Medium medium(23 + 88, 2);
        medium.Send(0, -1, 300);
        medium.Send(0, 1, 300);
        Medium::Run(100);
        NS_TEST_EXPECT_MSG_EQ(medium.received[1], 2, "7 dB over the noise is enough to receive");
        NS_TEST_EXPECT_MSG_EQ(medium.sent.size(), 2, "and to hear the acknowledgement");
    }

    void Unicast()
    {
        Medium medium(80, 2);
        medium.Send(0, 1, 300);
        Medium::Run(100);
        NS_TEST_EXPECT_MSG_EQ(medium.sent.size(), 1, "acknowledged at once");
        medium.SetLoss(0, 1, 125);
        medium.Send(0, 1, 300);
        Medium::Run(200);
        NS_TEST_EXPECT_MSG_EQ(medium.sent.size(), 1 + 7, "802.11's short retry limit");
        NS_TEST_EXPECT_MSG_EQ(medium.drops["retries_exhausted"], 1, "and then it is named");
        NS_TEST_EXPECT_MSG_EQ(medium.received[1], 1, "only the first");
    }

    void SwitchedOff()
    {
        Medium medium(80, 2);
        for (int i = 0; i < 10; ++i)
        {
            medium.Send(0, 1, 1000);
        }
        Medium::Run(4);
        medium.radios[0]->SwitchOff();
        Medium::Run(500);
        NS_TEST_EXPECT_MSG_EQ(medium.received[1], 2, "two frames of 1.4 ms fit");
        NS_TEST_EXPECT_MSG_EQ(medium.drops["switched_off"], 8, "the rest");
        medium.radios[0]->SwitchOn();
        medium.Send(0, 1, 100);
        Medium::Run(10);
        NS_TEST_EXPECT_MSG_EQ(medium.received[1], 3, "it serves again");
    }

    void Dcc()
    {
        for (const auto& [stations, settled] : {std::pair{50, 0.537}, {100, 0.600}, {200, 0.638}})
        {
            itsg5::AdaptiveDcc dcc;
            for (int update = 0; update < 500; ++update)
            {
                dcc.Update(std::min(1.0, stations * dcc.GetDutyCycle()));
            }
            NS_TEST_EXPECT_MSG_EQ_TOL(stations * dcc.GetDutyCycle(),
                                      settled,
                                      0.001,
                                      "0.68 Nβ / (α + Nβ)");
        }
    }
};

const MethodSuite<Cases> g_suite("its-g5",
                                 {{"the channel busy ratio", &Cases::BusyRatio},
                                  {"equal backoffs collide", &Cases::Backoff},
                                  {"a hidden station does not defer", &Cases::HiddenStation},
                                  {"it defers as the standard has it", &Cases::CarrierSense},
                                  {"it receives what it does not defer to", &Cases::WeakFrames},
                                  {"unicast is repeated", &Cases::Unicast},
                                  {"a radio that is off drops its queue", &Cases::SwitchedOff},
                                  {"congestion control settles", &Cases::Dcc}});
} // namespace
