#include "occupancy-limit.h"

#include <array>
#include <cmath>

namespace ns3::sidelink
{

double
GetOccupancyLimit(double channelBusyRatio)
{
    struct Step
    {
        double aboveBusyRatio;
        double limit;
    };

    for (const Step& step : std::array<Step, 3>{{{0.8, 0.003}, {0.65, 0.006}, {0.3, 0.03}}})
    {
        if (channelBusyRatio > step.aboveBusyRatio)
        {
            return step.limit;
        }
    }
    return INFINITY;
}

} // namespace ns3::sidelink
