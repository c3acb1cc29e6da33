#ifndef GEMV_PROPAGATION_LOSS_MODEL_H
#define GEMV_PROPAGATION_LOSS_MODEL_H

#include "link-formula.h"

#include "ns3/geometric-loss-model.h"
#include "ns3/pair-cache.h"

namespace ns3
{
/**
 * GEMV²: the loss of a link follows from what stands in its way.
 *
 * Beyond the range of its class a link has NO_SIGNAL_LOSS_DB.
 */
class GemvPropagationLossModel : public GeometricLossModel
{
  public:
    static TypeId GetTypeId();

    void SetEnvironment(Ptr<CityGeometry> environment) override;
    Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

    geometry::Reach GetReach(const Ptr<MobilityModel>& station, double highestM) const override;

    bool IsBeyondRange(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const override;

    /// The mean loss that the formulas give a link which a range silences; else not a number.
    double GetSilencedMeanLossDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    /// Forgets what was computed for another geometry, or another draw of the small-scale term.
    void Refresh() const;

    /// With the attributes as they are now.
    gemv::LinkFormula GetFormula() const;

    double m_frequencyHz{};
    double m_losRangeM{};
    double m_nlosvRangeM{};
    double m_nlosbRangeM{};
    bool m_singleInteractions{};
    bool m_smallScale{};
    double m_decorrelationM{};
    Time m_smallScalePeriod;
    double m_mostVehiclesPerKm2{};
    double m_mostCover{};
    int64_t m_stream{0};

    mutable gemv::LinkFormula m_formula;
    mutable uint64_t m_revision{0};
    mutable int64_t m_periodEndsAt{0}; ///< In time steps
    mutable geometry::PairCache<Link> m_links;
};

} // namespace ns3

#endif
