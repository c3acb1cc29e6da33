#ifndef ITS_AWARENESS_METER_H
#define ITS_AWARENESS_METER_H

#include "cpm-service.h"
#include "local-dynamic-map.h"

namespace ns3::its
{

/// Holds what vehicles know of each other against the truth.
class AwarenessMeter
{
  public:
    struct Settings
    {
        double rangeM{1000};
        Time freshFor;
        /// Receivers outside these corners are not counted.
        geometry::Box counted{{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    };

    explicit AwarenessMeter(const Settings& settings);

    /// Adds the pairs of one receiver, now. Its sensor is null if it has none.
    void Count(const Host& host, LocalDynamicMap& map, const CpmService* sensor);
    std::vector<AwarenessRow> TakeRows();

  private:
    Settings m_settings;
    std::vector<AwarenessRow> m_rows; ///< By distance
};

} // namespace ns3::its

#endif
