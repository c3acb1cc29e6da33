#ifndef ANTENNA_LOSS_MODEL_H
#define ANTENNA_LOSS_MODEL_H

#include "city-geometry.h"

#include "ns3/propagation-loss-model.h"

namespace ns3
{

/// The antennas' gains along the straight line, to chain on to a model that knows of no antenna.
class AntennaLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    explicit AntennaLossModel(Ptr<CityGeometry> environment);

  private:
    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    Ptr<CityGeometry> m_environment;
};

} // namespace ns3

#endif
