#ifndef RADIO_MAP_LOSS_MODEL_H
#define RADIO_MAP_LOSS_MODEL_H

#include "geometric-loss-model.h"
#include "pair-cache.h"

namespace ns3
{

/// Takes the mean loss from a site to a vehicle from a stored grid, and all else from a model.
class RadioMapLossModel : public GeometricLossModel
{
  public:
    struct Grid
    {
        geometry::Point corner; ///< The lowest of the first cell
        double cellM{1};
        uint32_t columns{0};
        uint32_t rows{0};
    };

    static TypeId GetTypeId();

    /// @param others for links between vehicles, and for vehicles beyond the grid
    RadioMapLossModel(Ptr<PropagationLossModel> others, const Grid& grid);

    /**
     * For the roadside station whose key is the number of those added before.
     * @param lossesDb row by row, with the antenna's gain; not a number where there is no signal
     */
    void AddSite(const float* lossesDb);

    Link GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    bool HasFastFading() const override;
    double GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;

  private:
    void DoDispose() override;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    /// Nothing for a link that the map does not hold.
    std::optional<double> LookUpDb(const geometry::Antenna& a, const geometry::Antenna& b) const;

    Ptr<PropagationLossModel> m_others;
    Ptr<GeometricLossModel> m_geometric; ///< The same, if it is one
    Grid m_grid;
    std::vector<std::vector<float>> m_lossesDb;
    mutable geometry::PairCache<Link> m_links;
    mutable uint64_t m_revision{0};
};

} // namespace ns3

#endif
