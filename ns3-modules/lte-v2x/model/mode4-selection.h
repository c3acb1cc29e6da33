#ifndef MODE4_SELECTION_H
#define MODE4_SELECTION_H

#include "ns3/resource-selection.h"

namespace ns3
{

/// TS 36.213 14.1.1.6: of what is not reserved, the fifth of all candidates with the least RSSI.
class Mode4Selection : public ResourceSelection
{
  public:
    static TypeId GetTypeId();

    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override;

    bool ReadsRssi() const override
    {
        return true;
    }
};

} // namespace ns3

#endif
