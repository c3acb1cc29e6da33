#ifndef OPEN_ROAD_PROPAGATION_LOSS_MODEL_H
#define OPEN_ROAD_PROPAGATION_LOSS_MODEL_H

#include "ns3/geometric-loss-model.h"

namespace ns3
{

/**
 * The formulas of published highway studies. A pair's shadowing, and whether a vehicle blocks it,
 * follow the distance between the two, so they last while they drive together.
 */
class OpenRoadPropagationLossModel : public GeometricLossModel
{
  public:
    enum Formula : uint8_t
    {
        TR_37885,
        TR_37885_LOS,
        WINNER_B1,
    };

    static TypeId GetTypeId();

    Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;
    void SetFrequency(double frequencyHz);
    double GetFrequency() const;

    Link FindLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;
    Link ComputeLink(const geometry::Antenna& first, const geometry::Antenna& second) const;
    double GetMeanLossDb(double distanceM) const;
    void AddBlockage(Link& link,
                     uint64_t key,
                     double distanceM,
                     double heightAM,
                     double heightBM) const;
    /// Among the vehicles that are there.
    double GetTruckShare() const;

    Formula m_formula{};
    double m_frequencyHz{};
    double m_logGigahertz{};
    double m_effectiveHeightM{};
    double m_sigmaDb{};
    double m_decorrelationM{};
    int64_t m_stream{0};
    mutable std::optional<uint64_t> m_runKey;
    mutable std::optional<uint64_t> m_countedAt; ///< That revision of the environment
    mutable double m_truckShare{0};
};

} // namespace ns3

#endif
