#ifndef RELAY_ENDPOINT_H
#define RELAY_ENDPOINT_H

#include "ns3/object.h"

namespace ns3
{

/// What a vehicle's and the cloud's end of the relay layer must agree on.
class RelayEndpoint : public Object
{
  public:
    static TypeId GetTypeId();

    bool FallsBack() const
    {
        return m_fallsBack;
    }

    /// Whether a cell of this strength is better avoided by control that knows another way.
    bool IsWeakForControl(double cellStrengthDbm) const
    {
        return cellStrengthDbm < m_weakForControlDbm;
    }

  private:
    bool m_fallsBack{};
    double m_weakForControlDbm{};
};

} // namespace ns3

#endif
