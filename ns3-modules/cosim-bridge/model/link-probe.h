#ifndef LINK_PROBE_H
#define LINK_PROBE_H

#include "fleet.h"

#include "ns3/gemv-propagation-loss-model.h"

namespace ns3
{
namespace bridge
{

/// The losses are not numbers where there is no signal.
struct LinkRow
{
    double meanLossDb;
    double lossDb;
    int64_t linkClass;
};

} // namespace bridge

/// Reads the true channel, for scoring and for training data. Reading it changes nothing.
class LinkProbe
{
  public:
    LinkProbe(Ptr<Fleet> fleet, Ptr<GemvPropagationLossModel> loss);

    /// Fills one row for each pair of stations, which must all be there.
    void Measure(const relay::StationId* first,
                 const relay::StationId* second,
                 size_t count,
                 bridge::LinkRow* rows) const;

  private:
    Ptr<Fleet> m_fleet;
    Ptr<GemvPropagationLossModel> m_loss;
};

} // namespace ns3

#endif
