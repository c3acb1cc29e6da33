#ifndef STREET_PROPAGATION_LOSS_MODEL_H
#define STREET_PROPAGATION_LOSS_MODEL_H

#include "random-terms.h"
#include "street-ways.h"

#include "ns3/geometric-loss-model.h"
#include "ns3/pair-cache.h"

#include <memory>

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
    bool HasFastFading() const override;
    double GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

    /// Where its ways turn.
    std::vector<street::Crossing> GetCrossings() const;

  private:
    /// What all the links of one station share, until it moves.
    struct Station
    {
        geometry::Antenna antenna;
        std::vector<street::Leg> legs;
        /// For its links to vehicles, and for those with a mast at either end.
        std::array<std::optional<street::ShadowFields>, 2> shadowFields;
        uint64_t revision{0};
    };

    /// In few bytes, as a large city has many.
    struct StoredLink
    {
        float meanLossDb{NO_SIGNAL_LOSS_DB};
        float sigmaDb{0};
        float shadowingDb{0};
        uint32_t key{0};
        geometry::LinkClass linkClass{geometry::LinkClass::NLOSB};
    };

    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;
    void SetFrequency(double frequencyHz);
    double GetFrequency() const;
    void SetCornerLoss(double lossDb);
    double GetCornerLoss() const;

    void Refresh() const;
    Station& GetStation(const geometry::Antenna& antenna, Station& spare) const;
    StoredLink FindLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;
    StoredLink ComputeLink(Station& a, Station& b) const;
    /// It may give any loss above the limit for one that is.
    double FindStreetLossDb(const Station& a,
                            const Station& b,
                            const street::Foliage& foliage,
                            double limitDb) const;
    double GetClutterDb(const geometry::Antenna& a,
                        const geometry::Antenna& b,
                        const street::Foliage& foliage,
                        double hidden,
                        geometry::LinkClass& linkClass) const;
    void AddShadowing(Station& a, Station& b, double hidden, StoredLink& link) const;
    double DrawFadingDb(const StoredLink& link) const;

    double m_frequencyHz{};
    double m_maxLossDb{};
    double m_cornerLossDb{};
    double m_roofShare{};
    double m_farExponent{};
    double m_foliageShare{};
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
    double m_wavelengthM{};
    double m_foliageDbPerM{};

    mutable std::unique_ptr<street::StreetWays> m_ways;
    mutable std::unique_ptr<street::Canyon> m_canyon;
    mutable std::vector<Station> m_stations; ///< By their places in the environment
    mutable geometry::PairCache<StoredLink> m_links;
    mutable std::optional<uint64_t> m_revision;
    mutable uint64_t m_obstacleRevision{0};
    mutable uint64_t m_stationRevision{0};
    mutable uint64_t m_runKey{0};
};

} // namespace ns3

#endif
