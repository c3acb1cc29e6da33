#ifndef CAM_RULES_H
#define CAM_RULES_H

#include "ns3/nstime.h"
#include "ns3/vector.h"

#include <optional>

namespace ns3::awareness
{

/// When a cooperative awareness message is due (ETSI EN 302 637-2, 6.1.3), and its size.
class CamRules
{
  public:
    /**
     * Call once in each T_CheckCamGen, while congestion control allows a message.
     * @return the bytes of the message that is to be sent now, if one is
     */
    std::optional<uint32_t> Check(Time now, const Vector& positionM, const Vector& velocityMps);

  private:
    struct State
    {
        Time time;
        Vector positionM;
        double speedMps;
        double headingRad;
    };

    uint32_t TakeSize(Time now);

    std::optional<State> m_sent;
    double m_headingRad{0};      ///< A vehicle that stands keeps its last
    Time m_interval{Seconds(1)}; ///< T_GenCam
    int m_timedInARow{0};
    Time m_nextLowFrequencyAt;
    Time m_nextCertificateAt;
};

} // namespace ns3::awareness

#endif
