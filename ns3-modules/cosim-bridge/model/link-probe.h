#ifndef LINK_PROBE_H
#define LINK_PROBE_H

#include "fleet.h"

#include "ns3/gemv-propagation-loss-model.h"

namespace ns3
{
namespace bridge
{

/// The losses are not numbers where there is no signal. Only a geometric model tells the mean.
struct LinkRow
{
    double meanLossDb;
    double lossDb;
    int64_t linkClass;
};

LinkRow ToRow(const GeometricLossModel::Link& link);

} // namespace bridge

/// Reads the true channel, for scoring and for training data. Reading it changes nothing.
class LinkProbe
{
  public:
    /// @param sidelinkLoss between vehicles, if they have a carrier of their own
    LinkProbe(Ptr<Fleet> fleet,
              Ptr<PropagationLossModel> loss,
              Ptr<PropagationLossModel> sidelinkLoss = nullptr);

    /**
     * Fills one row for each pair of stations, which must all be there. The class of a link that is
     * too long for any signal is found only with `classifiesAll`.
     */
    void Measure(const relay::StationId* first,
                 const relay::StationId* second,
                 size_t count,
                 bool classifiesAll,
                 bridge::LinkRow* rows) const;

    /**
     * For each pair that GEMV² gives no signal because of a range, the mean loss without that
     * limit, and without any model that is chained on. Not a number for any other pair.
     */
    void MeasureBeyondRange(const relay::StationId* first,
                            const relay::StationId* second,
                            size_t count,
                            double* meanLossesDb) const;

  private:
    struct Carrier
    {
        Ptr<PropagationLossModel> loss;
        Ptr<GemvPropagationLossModel> gemv{DynamicCast<GemvPropagationLossModel>(loss)};
    };

    const Carrier& GetCarrier(relay::StationId first, relay::StationId second) const;
    bool IsTooLong(const Carrier& carrier,
                   const Ptr<MobilityModel>& a,
                   const Ptr<MobilityModel>& b) const;

    Ptr<Fleet> m_fleet;
    Carrier m_uu;
    Carrier m_sidelink;
};

} // namespace ns3

#endif
