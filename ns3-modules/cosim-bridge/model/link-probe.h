#ifndef LINK_PROBE_H
#define LINK_PROBE_H

#include "fleet.h"

#include "ns3/geometric-loss-model.h"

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
    void Measure(const station::StationId* first,
                 const station::StationId* second,
                 size_t count,
                 bool classifiesAll,
                 bridge::LinkRow* rows) const;

  private:
    struct Carrier
    {
        Ptr<PropagationLossModel> loss;
        Ptr<GeometricLossModel> geometric{DynamicCast<GeometricLossModel>(loss)};
    };

    const Carrier& GetCarrier(station::StationId first, station::StationId second) const;

    Ptr<Fleet> m_fleet;
    Carrier m_uu;
    Carrier m_sidelink;
};

} // namespace ns3

#endif
