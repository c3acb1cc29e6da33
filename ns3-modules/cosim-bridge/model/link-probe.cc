#include "link-probe.h"

#include "ns3/abort.h"
#include "ns3/radio-frame.h"

namespace ns3
{

bridge::LinkRow
bridge::ToRow(const GeometricLossModel::Link& link)
{
    const bool silent = -link.lossDb < radio::NO_SIGNAL_DBM;
    return {silent ? NAN : link.meanLossDb,
            silent ? NAN : link.lossDb,
            static_cast<int64_t>(link.linkClass)};
}

LinkProbe::LinkProbe(Ptr<Fleet> fleet,
                     Ptr<PropagationLossModel> loss,
                     Ptr<PropagationLossModel> sidelinkLoss)
    : m_fleet(fleet),
      m_uu{loss},
      m_sidelink{sidelinkLoss ? sidelinkLoss : loss}
{
}

const LinkProbe::Carrier&
LinkProbe::GetCarrier(station::StationId first, station::StationId second) const
{
    return std::max(first, second) >= station::FIRST_BASE_STATION ? m_uu : m_sidelink;
}

void
LinkProbe::Measure(const station::StationId* first,
                   const station::StationId* second,
                   size_t count,
                   bool classifiesAll,
                   bridge::LinkRow* rows) const
{
    for (size_t i = 0; i < count; ++i)
    {
        const Carrier& carrier = GetCarrier(first[i], second[i]);
        const Ptr<MobilityModel> a = m_fleet->Find(first[i]);
        const Ptr<MobilityModel> b = m_fleet->Find(second[i]);
        NS_ABORT_MSG_UNLESS(a && b, "No link between " << first[i] << " and " << second[i]);
        const bool skipped =
            carrier.geometric && !classifiesAll && carrier.geometric->IsBeyondRange(a, b);
        const auto link = skipped ? GeometricLossModel::Link{}
                                  : GeometricLossModel::GetChainedLink(carrier.loss,
                                                                       *m_fleet->GetEnvironment(),
                                                                       a,
                                                                       b);
        rows[i] = bridge::ToRow(link);
    }
}

} // namespace ns3
