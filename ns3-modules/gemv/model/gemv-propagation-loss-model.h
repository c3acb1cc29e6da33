#ifndef GEMV_PROPAGATION_LOSS_MODEL_H
#define GEMV_PROPAGATION_LOSS_MODEL_H

#include "link-formula.h"

#include "ns3/geometric-loss-model.h"
#include "ns3/pair-cache.h"

namespace ns3
{
namespace gemv
{
struct Demand;
class LossPrefetcher;
class LossTable;
} // namespace gemv

/**
 * GEMV²: the loss of a link follows from what stands in its way.
 *
 * Beyond the range of its class a link has NO_SIGNAL_LOSS_DB.
 */
class GemvPropagationLossModel : public GeometricLossModel
{
  public:
    static TypeId GetTypeId();

    GemvPropagationLossModel();
    ~GemvPropagationLossModel() override;

    void SetEnvironment(Ptr<CityGeometry> environment) override;
    Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

    geometry::Reach GetReach(const Ptr<MobilityModel>& station, double highestM) const override;

    /// The mean loss that the formulas give, even beyond the range of the link's class.
    double GetUnlimitedMeanLossDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const;

    /// No link that is longer on the ground has a signal, whatever its class.
    double GetFarthestRangeM() const;
    bool IsTooLong(const geometry::Antenna& a, const geometry::Antenna& b) const;

    /// How often the stations came to the places for which an idle core was given their links.
    uint64_t CountTrueForecasts() const;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    /// Forgets what was computed for another geometry, or another draw of the small-scale term.
    void Refresh() const;
    void RenewLosses() const;
    void Prefetch(gemv::Demand latest) const;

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

    // The radios ask only for losses, and a small table stays nearer to the processor.
    mutable std::shared_ptr<gemv::LossTable> m_losses;
    mutable bool m_areLossesStale{true};
    mutable std::shared_ptr<gemv::LossTable> m_nextLosses; ///< If the stations get to these places
    mutable std::vector<geometry::Placement> m_nextPlacements;
    mutable uint64_t m_trueForecasts{0};
    mutable std::unique_ptr<gemv::LossPrefetcher> m_prefetcher;
};

} // namespace ns3

#endif
