#ifndef STREET_PROPAGATION_LOSS_MODEL_H
#define STREET_PROPAGATION_LOSS_MODEL_H

#include "link-table.h"
#include "outlets.h"
#include "random-terms.h"

#include "ns3/geometric-loss-model.h"

namespace ns3
{

/**
 * The strongest of the ways from one antenna to the other: straight, over the roofs, or along the
 * streets and round one or two corners. The antennas' gains are part of it, since each way leaves
 * in its own direction. Shadowing follows the two places, and fast fading the time.
 */
class StreetPropagationLossModel : public GeometricLossModel
{
  public:
    static TypeId GetTypeId();

    void SetEnvironment(Ptr<CityGeometry> environment) override;
    Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    Link GetLinkAround(double meanLossDb,
                       Ptr<MobilityModel> a,
                       Ptr<MobilityModel> b) const override;
    geometry::Reach GetReach(const Ptr<MobilityModel>& station, double highestM) const override;
    bool HasFastFading() const override;
    double GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

    /// Where its ways turn.
    std::vector<street::Crossing> GetCrossings() const;

  private:
    using StoredLink = street::StoredLink;

    /// One station's, each with its update: by whether it is the anchor's, and for a mast's link.
    using Shadows = std::array<std::array<std::pair<uint32_t, street::ShadowFields>, 2>, 2>;

    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    void Refresh() const;
    void Renew() const;
    const StoredLink& FindLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;
    /// Of stations that the environment does not hold.
    StoredLink ComputeLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;
    /// Keeps what still holds of an earlier update.
    void UpdateLink(StoredLink& link, uint32_t first, uint32_t second) const;
    void SetMean(StoredLink& link, const street::MeanLoss& mean) const;
    street::ShadowFields SampleFields(const geometry::Antenna& antenna, bool isV2i) const;
    double GetSigmaDb(const StoredLink& link) const;
    double DrawFadingDb(const StoredLink& link) const;

    double m_frequencyHz{};
    double m_maxLossDb{};
    double m_cornerLossDb{};
    double m_roofShare{};
    double m_roofDoubt{};
    double m_farExponent{};
    double m_foliageShare{};
    double m_mastMapShare{};
    double m_mastExponent{};
    double m_mastClutterLossDb{};
    double m_anchoredLossDb{};
    bool m_shadowing{};
    double m_losSigmaDb{};
    double m_nlosSigmaDb{};
    double m_mastLosSigmaDb{};
    double m_mastNlosSigmaDb{};
    double m_decorrelationM{};
    double m_mastDecorrelationM{};
    bool m_fastFading{};
    uint32_t m_losFadingM{};
    uint32_t m_nlosFadingM{};
    Time m_coherenceTime;
    int64_t m_stream{0};

    mutable Ptr<street::StreetMap> m_map;
    mutable std::unique_ptr<street::WayFinder> m_finder;
    mutable std::optional<street::Outlets> m_outlets;
    mutable std::vector<Shadows> m_shadows;         ///< By the stations' numbers in the map
    mutable std::vector<street::LinkTable> m_links; ///< Likewise, to those with higher numbers
    mutable StoredLink m_unstored;
    mutable std::optional<uint64_t> m_revision;
    mutable uint32_t m_update{0};
    mutable uint64_t m_runKey{0};
    mutable std::array<const street::FadingLosses*, 2> m_fadingLosses{}; ///< Other links', and LOS
    mutable std::pair<int64_t, int64_t> m_fadingPeriod{};                ///< In time steps
};

} // namespace ns3

#endif
