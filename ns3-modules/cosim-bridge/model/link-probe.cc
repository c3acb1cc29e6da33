#include "link-probe.h"

#include "ns3/abort.h"

namespace ns3
{

LinkProbe::LinkProbe(Ptr<Fleet> fleet, Ptr<GemvPropagationLossModel> loss)
    : m_fleet(fleet),
      m_loss(loss)
{
}

void
LinkProbe::Measure(const relay::StationId* first,
                   const relay::StationId* second,
                   size_t count,
                   bridge::LinkRow* rows) const
{
    for (size_t i = 0; i < count; ++i)
    {
        const Ptr<MobilityModel> a = m_fleet->Find(first[i]);
        const Ptr<MobilityModel> b = m_fleet->Find(second[i]);
        NS_ABORT_MSG_UNLESS(a && b, "No link between " << first[i] << " and " << second[i]);
        const auto link = m_loss->GetLink(a, b);
        const bool silent = link.meanLossDb >= GemvPropagationLossModel::NO_SIGNAL_LOSS_DB;
        rows[i] = {silent ? NAN : link.meanLossDb,
                   silent ? NAN : link.lossDb,
                   static_cast<int64_t>(link.linkClass)};
    }
}

} // namespace ns3
