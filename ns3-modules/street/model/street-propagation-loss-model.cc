#include "street-propagation-loss-model.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/small-scale-term.h"

namespace ns3
{
using namespace street;
using gemv::MixKey;

void
StreetPropagationLossModel::DoDispose()
{
    m_finder.reset();
    m_map = nullptr;
    GeometricLossModel::DoDispose();
}

void
StreetPropagationLossModel::SetEnvironment(Ptr<CityGeometry> environment)
{
    m_environment = environment;
    m_finder.reset();
    m_revision.reset();
}

int64_t
StreetPropagationLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    m_revision.reset();
    return 1;
}

std::vector<Crossing>
StreetPropagationLossModel::GetCrossings() const
{
    Refresh();
    return m_map->GetWays().GetGraph().GetCrossings();
}

inline void
StreetPropagationLossModel::Refresh() const
{
    if (m_environment->GetRevision() != m_revision)
    {
        Renew();
    }
}

void
StreetPropagationLossModel::Renew() const
{
    const Settings settings{m_frequencyHz,
                            m_maxLossDb,
                            m_cornerLossDb,
                            m_roofShare,
                            m_roofDoubt,
                            m_farExponent,
                            m_foliageShare,
                            m_mastMapShare,
                            m_mastExponent,
                            m_mastClutterLossDb};
    if (!m_revision || settings != m_finder->GetSettings())
    {
        m_map = StreetMap::Of(m_environment);
        m_finder = std::make_unique<street::WayFinder>(settings, *m_environment, *m_map);
        m_shadows.clear();
        m_links.clear();
        m_outlets.reset();
    }
    m_revision = m_environment->GetRevision();
    m_update = m_map->Update(*m_environment);
    m_shadows.resize(m_map->GetCount());
    m_links.resize(m_map->GetCount());
    m_runKey = MixKey(MixKey(RngSeedManager::GetSeed(), RngSeedManager::GetRun()), m_stream);
    m_fadingLosses = {};
    m_fadingPeriod = {};
}

const StreetPropagationLossModel::StoredLink&
StreetPropagationLossModel::FindLink(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const
{
    Refresh();
    const Antenna* ofA = m_environment->Find(PeekPointer(a));
    const Antenna* ofB = m_environment->Find(PeekPointer(b));
    if (!ofA || !ofB)
    {
        return m_unstored = ComputeLink(a, b);
    }
    const uint32_t numberA = m_map->GetNumber(*ofA);
    const uint32_t numberB = m_map->GetNumber(*ofB);
    StoredLink& link =
        m_links[std::min(numberA, numberB)].Get(std::max(numberA, numberB), m_update);
    if (link.update != m_update)
    {
        // In one order whichever is given first, so that results agree to the last bit.
        ofA->key < ofB->key ? UpdateLink(link, numberA, numberB)
                            : UpdateLink(link, numberB, numberA);
    }
    return link;
}

void
StreetPropagationLossModel::UpdateLink(StoredLink& link, uint32_t first, uint32_t second) const
{
    Tenant& a = (*m_map)[first];
    Tenant& b = (*m_map)[second];
    const uint32_t before = std::exchange(link.update, m_update);
    const bool isAnchorNew = before < std::max(a.anchor.since, b.anchor.since);
    const auto guess = [&] {
        return link.hidden == 0 ? Sightline::LIKELY_CLEAR : Sightline::UNKNOWN;
    };
    if (isAnchorNew)
    {
        link.isV2i = a.anchor.antenna.roadside || b.anchor.antenna.roadside;
        link.key = MixKey(MixKey(m_runKey, a.anchor.antenna.key), b.anchor.antenna.key);
        const MeanLoss mean = m_finder->Find(a.anchor, b.anchor, guess(), false);
        link.isAnchored = mean.hidden == 1 && mean.lossDb >= m_anchoredLossDb;
        SetMean(link, mean);
    }
    Site& siteA = link.isAnchored ? a.anchor : a.exact;
    Site& siteB = link.isAnchored ? b.anchor : b.exact;
    const bool hasMoved = isAnchorNew || before < std::max(siteA.since, siteB.since);
    if (!link.isAnchored && (hasMoved || link.hidden < 1))
    {
        const bool isClear = !hasMoved && link.hidden == 0;
        SetMean(link, m_finder->Find(siteA, siteB, isClear ? Sightline::CLEAR : guess(), true));
    }
    // A mast's silent links too, for GetLinkAround.
    if (m_shadowing && hasMoved &&
        (link.meanLossDb != NO_SIGNAL_LOSS_DB || link.isV2i || !link.isAnchored))
    {
        const auto fieldsOf = [&](uint32_t number, const Site& site) -> const ShadowFields& {
            auto& [update, fields] = m_shadows[number][link.isAnchored][link.isV2i];
            if (update < site.since)
            {
                update = m_update;
                fields = SampleFields(site.antenna, link.isV2i);
            }
            return fields;
        };
        link.shadowingDb =
            static_cast<float>(GetSigmaDb(link) * CombineShadowFields(fieldsOf(first, siteA),
                                                                      fieldsOf(second, siteB)));
    }
}

StreetPropagationLossModel::StoredLink
StreetPropagationLossModel::ComputeLink(const Ptr<MobilityModel>& a,
                                        const Ptr<MobilityModel>& b) const
{
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    std::array<Site, 2> spares{{{first}, {second}}};
    const auto siteOf = [&](Site& spare) -> Site& {
        return spare.antenna.added ? (*m_map)[m_map->GetNumber(spare.antenna)].exact : spare;
    };
    StoredLink link;
    link.isV2i = first.roadside || second.roadside;
    link.key = MixKey(MixKey(m_runKey, first.key), second.key);
    SetMean(link, m_finder->Find(siteOf(spares[0]), siteOf(spares[1]), Sightline::UNKNOWN, true));
    if (m_shadowing)
    {
        link.shadowingDb = static_cast<float>(
            GetSigmaDb(link) *
            CombineShadowFields(SampleFields(first, link.isV2i), SampleFields(second, link.isV2i)));
    }
    return link;
}

void
StreetPropagationLossModel::SetMean(StoredLink& link, const MeanLoss& mean) const
{
    link.meanLossDb =
        mean.lossDb <= m_maxLossDb ? mean.lossDb : static_cast<float>(NO_SIGNAL_LOSS_DB);
    link.hidden = mean.hidden;
    link.linkClass = mean.linkClass;
}

ShadowFields
StreetPropagationLossModel::SampleFields(const Antenna& antenna, bool isV2i) const
{
    return SampleShadowFields(MixKey(~m_runKey, isV2i),
                              Ground(antenna.position),
                              isV2i ? m_mastDecorrelationM : m_decorrelationM);
}

double
StreetPropagationLossModel::GetSigmaDb(const StoredLink& link) const
{
    const double losDb = link.isV2i ? m_mastLosSigmaDb : m_losSigmaDb;
    const double nlosDb = link.isV2i ? m_mastNlosSigmaDb : m_nlosSigmaDb;
    return m_shadowing ? losDb + link.hidden * (nlosDb - losDb) : 0;
}

GeometricLossModel::Link
StreetPropagationLossModel::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const StoredLink& link = FindLink(a, b);
    if (link.meanLossDb == NO_SIGNAL_LOSS_DB)
    {
        return {link.linkClass};
    }
    return {link.linkClass, link.meanLossDb, GetSigmaDb(link), link.meanLossDb + link.shadowingDb};
}

GeometricLossModel::Link
StreetPropagationLossModel::GetLinkAround(double meanLossDb,
                                          Ptr<MobilityModel> a,
                                          Ptr<MobilityModel> b) const
{
    const StoredLink& link = FindLink(a, b);
    return {link.linkClass, meanLossDb, GetSigmaDb(link), meanLossDb + link.shadowingDb};
}

Reach
StreetPropagationLossModel::GetReach(const Ptr<MobilityModel>& station, double highestM) const
{
    Refresh();
    const Antenna& antenna = *m_environment->Find(PeekPointer(station));
    if (antenna.roadside && m_mastMapShare < 1)
    {
        return {};
    }
    if (!m_outlets || m_outlets->GetHighestM() < highestM)
    {
        m_outlets.emplace(m_finder->GetSettings(), *m_environment, *m_map, highestM);
    }
    return m_outlets->GetReach(antenna);
}

bool
StreetPropagationLossModel::HasFastFading() const
{
    return m_fastFading;
}

double
StreetPropagationLossModel::GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return DrawFadingDb(FindLink(a, b));
}

double
StreetPropagationLossModel::DrawFadingDb(const StoredLink& link) const
{
    if (!m_fastFading)
    {
        return 0;
    }
    auto& [start, end] = m_fadingPeriod;
    if (const int64_t now = Simulator::Now().GetTimeStep(); now < start || now >= end)
    {
        start = now - now % m_coherenceTime.GetTimeStep();
        end = start + m_coherenceTime.GetTimeStep();
    }
    const bool isClear = link.linkClass == LinkClass::LOS;
    const FadingLosses*& lossesDb = m_fadingLosses[isClear];
    if (!lossesDb)
    {
        lossesDb = &ListNakagamiLossesDb(isClear ? m_losFadingM : m_nlosFadingM);
    }
    return (*lossesDb)[MixKey(link.key, start) % lossesDb->size()];
}

double
StreetPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                          Ptr<MobilityModel> a,
                                          Ptr<MobilityModel> b) const
{
    const StoredLink& link = FindLink(a, b);
    if (link.meanLossDb == NO_SIGNAL_LOSS_DB)
    {
        return txPowerDbm - NO_SIGNAL_LOSS_DB;
    }
    return txPowerDbm - (link.meanLossDb + link.shadowingDb) - DrawFadingDb(link);
}

} // namespace ns3
