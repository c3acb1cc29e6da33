#include "measurement-errors.h"

#include "ns3/double.h"
#include "ns3/hash.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <cmath>
#include <numbers>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PositionError);

namespace
{
using std::numbers::pi;

bool g_isAnyMade = false;

/// Two independent values between 0 and 1.
std::pair<double, double>
HashToUniform(const std::array<uint64_t, 4>& words)
{
    const uint64_t bits = Hash64(reinterpret_cast<const char*>(words.data()), sizeof words);
    const auto toUniform = [](uint32_t half) { return (half + 0.5) * 0x1p-32; };
    return {toUniform(bits >> 32), toUniform(bits)};
}

uint64_t
ToWord(Mac48Address address)
{
    uint64_t word = 0;
    address.CopyTo(reinterpret_cast<uint8_t*>(&word));
    return word;
}
} // namespace

double
radio::DrawStrengthError(Mac48Address receiver, Mac48Address sender)
{
    const auto [first, second] =
        HashToUniform({RngSeedManager::GetRun(),
                       ToWord(receiver),
                       ToWord(sender),
                       static_cast<uint64_t>(Simulator::Now().GetTimeStep())});
    return std::sqrt(-2 * std::log(first)) * std::cos(2 * pi * second);
}

TypeId
PositionError::GetTypeId()
{
    static TypeId tid = TypeId("ns3::PositionError")
                            .SetParent<Object>()
                            .SetGroupName("Radio")
                            .AddConstructor<PositionError>()
                            .AddAttribute("Sigma",
                                          "The standard deviation in m on each axis.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&PositionError::m_sigmaM),
                                          MakeDoubleChecker<double>(0))
                            .AddAttribute("CorrelationTime",
                                          "The time over which the correlation falls to 1/e.",
                                          TimeValue(Seconds(10)),
                                          MakeTimeAccessor(&PositionError::m_correlationTime),
                                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

PositionError::PositionError()
{
    g_isAnyMade = true;
}

Vector
PositionError::GetBelievedPosition(const MobilityModel& mobility)
{
    // GetObject searches long for what is not there.
    const auto error = g_isAnyMade ? mobility.GetObject<PositionError>() : nullptr;
    const Vector2D offsetM = error ? error->GetOffsetM(Simulator::Now()) : Vector2D();
    return mobility.GetPosition() + Vector(offsetM.x, offsetM.y, 0);
}

void
PositionError::Fill(const uint64_t* keys, size_t count, int64_t timeNs, double* offsetsM)
{
    const auto error = CreateObject<PositionError>();
    for (size_t i = 0; i < count; ++i)
    {
        error->SetKey(keys[i]);
        const Vector2D offsetM = error->GetOffsetM(NanoSeconds(timeNs));
        offsetsM[2 * i] = offsetM.x;
        offsetsM[2 * i + 1] = offsetM.y;
    }
}

void
PositionError::SetKey(uint64_t key)
{
    // Waves from the spectrum of an exponential correlation, which is Cauchy's. Unlike a filter
    // they have no state, so it does not matter when or how often they are asked for.
    const uint64_t run = RngSeedManager::GetRun();
    const double correlationS = m_correlationTime.GetSeconds();
    uint64_t number = 0;
    for (auto& waves : m_waves)
    {
        for (Wave& wave : waves)
        {
            const auto [first, second] = HashToUniform({run, key, number++, UINT64_MAX});
            wave = {std::tan(first * pi / 2) / correlationS, 2 * pi * second};
        }
    }
}

Vector2D
PositionError::GetOffsetM(Time at) const
{
    const double atS = at.GetSeconds();
    const auto sum = [&](const auto& waves) {
        double total = 0;
        for (const Wave& wave : waves)
        {
            total += std::cos(wave.frequencyRadps * atS + wave.phaseRad);
        }
        return total * m_sigmaM * std::sqrt(2.0 / waves.size());
    };
    return {sum(m_waves[0]), sum(m_waves[1])};
}

} // namespace ns3
