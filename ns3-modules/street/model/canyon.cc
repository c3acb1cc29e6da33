#include "canyon.h"

#include "street-formulas.h"

#include "ns3/gemv-formulas.h"

#include <cmath>
#include <numbers>

namespace ns3::street
{

Canyon::Canyon(double frequencyHz, double cornerLossDb)
    : m_wavelengthM(gemv::WavelengthM(frequencyHz)),
      m_freeSpacePerM(static_cast<float>(4 * std::numbers::pi / m_wavelengthM)),
      m_scatteringPerM(static_cast<float>(std::pow(0.54 * std::pow(frequencyHz, 0.076), -2))),
      m_cornerExponent(static_cast<float>(cornerLossDb / (20 * std::log10(Ease(CORNER_REGION_M)))))
{
}

void
Canyon::SetHeights(double heightAM, double heightBM)
{
    constexpr double ROAD_HEIGHT_M = 0.23; // P.1411's least effective height of a road
    const double heightsM2 = (std::max(heightAM, LOWEST_ANTENNA_M) - ROAD_HEIGHT_M) *
                             (std::max(heightBM, LOWEST_ANTENNA_M) - ROAD_HEIGHT_M);
    m_breakpointsPerM = static_cast<float>(m_wavelengthM / (4 * heightsM2));
}

} // namespace ns3::street
