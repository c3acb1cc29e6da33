#ifndef MEASUREMENT_ERRORS_H
#define MEASUREMENT_ERRORS_H

#include "ns3/mac48-address.h"
#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

#include <array>

namespace ns3
{
namespace radio
{
/// Standard normal, for the measurement that is made now. It follows from the run, link and time.
double DrawStrengthError(Mac48Address receiver, Mac48Address sender);
} // namespace radio

/**
 * By how much a vehicle is wrong about its place: on each axis very nearly normal, with an
 * exponential correlation in time. It follows from the run, the vehicle's key and the time.
 */
class PositionError : public Object
{
  public:
    static TypeId GetTypeId();

    PositionError();

    /// The true position, if no error is aggregated to it.
    static Vector GetBelievedPosition(const MobilityModel& mobility);

    /// Writes x and y for each key.
    static void Fill(const uint64_t* keys, size_t count, int64_t timeNs, double* offsetsM);

    /// From now on it is that vehicle's.
    void SetKey(uint64_t key);
    Vector2D GetOffsetM(Time at) const;

  private:
    struct Wave
    {
        double frequencyRadps;
        double phaseRad;
    };

    double m_sigmaM{};
    Time m_correlationTime;
    std::array<std::array<Wave, 32>, 2> m_waves{}; ///< By axis
};

} // namespace ns3

#endif
