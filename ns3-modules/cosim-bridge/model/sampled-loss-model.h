#ifndef SAMPLED_LOSS_MODEL_H
#define SAMPLED_LOSS_MODEL_H

#include "ns3/city-geometry.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

/**
 * Makes any loss model fit for comparing methods. Most draw afresh at each query, so that what one
 * method sends would change what the next query sees. This asks for every link once per change of
 * the geometry, in a fixed order, and answers both directions from that.
 */
class SampledLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    /// @param referenceDbm the power at which the model is asked, for those that are not linear
    /// @param isExtra it adds to another model's loss, and so may be a gain
    SampledLossModel(Ptr<PropagationLossModel> model,
                     Ptr<CityGeometry> environment,
                     double referenceDbm,
                     bool isExtra = false);

    /// Call after each change of the geometry, so that the draws do not depend on being asked.
    void Sample() const;

  private:
    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    Ptr<PropagationLossModel> m_model;
    Ptr<CityGeometry> m_environment;
    double m_referenceDbm;
    double m_leastLossDb;
    mutable uint64_t m_revision{0};
    mutable std::unordered_map<const MobilityModel*, size_t> m_places;
    mutable std::vector<double> m_lossesDb; ///< The lower triangle, row by row
};

} // namespace ns3

#endif
