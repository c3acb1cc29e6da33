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
LinkProbe::GetCarrier(relay::StationId first, relay::StationId second) const
{
    return std::max(first, second) >= relay::FIRST_BASE_STATION ? m_uu : m_sidelink;
}

void
LinkProbe::Measure(const relay::StationId* first,
                   const relay::StationId* second,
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
        const bool skipped = carrier.gemv && !classifiesAll && IsTooLong(carrier, a, b);
        const auto link = skipped ? GeometricLossModel::Link{}
                                  : GeometricLossModel::GetChainedLink(carrier.loss,
                                                                       *m_fleet->GetEnvironment(),
                                                                       a,
                                                                       b);
        rows[i] = bridge::ToRow(link);
    }
}

void
LinkProbe::MeasureBeyondRange(const relay::StationId* first,
                              const relay::StationId* second,
                              size_t count,
                              double* meanLossesDb) const
{
    for (size_t i = 0; i < count; ++i)
    {
        const Carrier& carrier = GetCarrier(first[i], second[i]);
        const Ptr<MobilityModel> a = m_fleet->Find(first[i]);
        const Ptr<MobilityModel> b = m_fleet->Find(second[i]);
        const bool silenced = carrier.gemv && (IsTooLong(carrier, a, b) ||
                                               carrier.gemv->GetLink(a, b).meanLossDb ==
                                                   GemvPropagationLossModel::NO_SIGNAL_LOSS_DB);
        meanLossesDb[i] = silenced ? carrier.gemv->GetUnlimitedMeanLossDb(a, b) : NAN;
    }
}

bool
LinkProbe::IsTooLong(const Carrier& carrier,
                     const Ptr<MobilityModel>& a,
                     const Ptr<MobilityModel>& b) const
{
    const auto [first, second] = m_fleet->GetEnvironment()->LocateInOrder(a, b);
    return carrier.gemv->IsTooLong(first, second);
}

} // namespace ns3
