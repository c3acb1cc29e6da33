#include "link-probe.h"

#include "ns3/abort.h"
#include "ns3/radio-frame.h"

namespace ns3
{

LinkProbe::LinkProbe(Ptr<Fleet> fleet, Ptr<PropagationLossModel> loss)
    : m_fleet(fleet),
      m_loss(loss),
      m_gemv(DynamicCast<GemvPropagationLossModel>(loss))
{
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
        const Ptr<MobilityModel> a = m_fleet->Find(first[i]);
        const Ptr<MobilityModel> b = m_fleet->Find(second[i]);
        NS_ABORT_MSG_UNLESS(a && b, "No link between " << first[i] << " and " << second[i]);
        const bool skipped = m_gemv && !classifiesAll && IsTooLong(a, b);
        const auto link = skipped ? GemvPropagationLossModel::Link{} : GetLink(a, b);
        const bool silent = -link.lossDb < radio::NO_SIGNAL_DBM;
        rows[i] = {silent ? NAN : link.meanLossDb,
                   silent ? NAN : link.lossDb,
                   static_cast<int64_t>(link.linkClass)};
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
        const Ptr<MobilityModel> a = m_fleet->Find(first[i]);
        const Ptr<MobilityModel> b = m_fleet->Find(second[i]);
        const bool silenced =
            m_gemv && (IsTooLong(a, b) || m_gemv->GetLink(a, b).meanLossDb ==
                                              GemvPropagationLossModel::NO_SIGNAL_LOSS_DB);
        meanLossesDb[i] = silenced ? m_gemv->GetUnlimitedMeanLossDb(a, b) : NAN;
    }
}

bool
LinkProbe::IsTooLong(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const
{
    const auto [first, second] = m_fleet->GetEnvironment()->LocateInOrder(a, b);
    return m_gemv->IsTooLong(first, second);
}

GemvPropagationLossModel::Link
LinkProbe::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    if (m_gemv)
    {
        auto link = m_gemv->GetLink(a, b);
        if (const auto next = m_gemv->GetNext())
        {
            const double extraDb = -next->CalcRxPower(0, a, b);
            link.meanLossDb += extraDb;
            link.lossDb += extraDb;
        }
        return link;
    }
    const auto [first, second] = m_fleet->GetEnvironment()->LocateInOrder(a, b);
    return {m_fleet->GetEnvironment()->Classify(first, second).linkClass,
            NAN,
            NAN,
            -m_loss->CalcRxPower(0, a, b)};
}

} // namespace ns3
