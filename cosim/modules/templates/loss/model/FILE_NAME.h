#ifndef GUARD_NAME
#define GUARD_NAME

#include "ns3/propagation-loss-model.h"

namespace ns3
{

/// A loss that grows in step with the distance, on top of that of the models before it.
class CLASS_NAME : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_lossDbPerKm{};
};

} // namespace ns3

#endif
