#include "radio-map-loss-model.h"

namespace ns3
{
using namespace geometry;

NS_OBJECT_ENSURE_REGISTERED(RadioMapLossModel);

TypeId
RadioMapLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::RadioMapLossModel").SetParent<GeometricLossModel>().SetGroupName("Geometry");
    return tid;
}

RadioMapLossModel::RadioMapLossModel(Ptr<PropagationLossModel> others, const Grid& grid)
    : m_others(others),
      m_geometric(DynamicCast<GeometricLossModel>(others)),
      m_grid(grid)
{
}

void
RadioMapLossModel::DoDispose()
{
    m_others = nullptr;
    m_geometric = nullptr;
    GeometricLossModel::DoDispose();
}

void
RadioMapLossModel::AddSite(const float* lossesDb)
{
    m_lossesDb.emplace_back(lossesDb, lossesDb + static_cast<size_t>(m_grid.columns) * m_grid.rows);
}

std::optional<double>
RadioMapLossModel::LookUpDb(const Antenna& a, const Antenna& b) const
{
    const Antenna& site = a.roadside ? a : b;
    const Point cells =
        (Ground((a.roadside ? b : a).position) - m_grid.corner) * (1 / m_grid.cellM);
    if (a.roadside == b.roadside || site.key >= m_lossesDb.size() || cells.x < 0 || cells.y < 0 ||
        cells.x > m_grid.columns || cells.y > m_grid.rows)
    {
        return std::nullopt;
    }
    // Between the four nearest centres, of which those in a building have no value.
    const Point first{std::floor(cells.x - 0.5), std::floor(cells.y - 0.5)};
    double sumDb = 0;
    double weights = 0;
    for (const double row : {first.y, first.y + 1})
    {
        for (const double column : {first.x, first.x + 1})
        {
            const auto index =
                static_cast<size_t>(std::clamp(row, 0.0, m_grid.rows - 1.0) * m_grid.columns +
                                    std::clamp(column, 0.0, m_grid.columns - 1.0));
            if (const double lossDb = m_lossesDb[site.key][index]; std::isfinite(lossDb))
            {
                const double weight =
                    (1 - std::abs(cells.x - 0.5 - column)) * (1 - std::abs(cells.y - 0.5 - row));
                sumDb += weight * lossDb;
                weights += weight;
            }
        }
    }
    return weights > 0 ? sumDb / weights : NO_SIGNAL_LOSS_DB;
}

GeometricLossModel::Link
RadioMapLossModel::GetLink(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    if (const uint64_t revision = m_environment->GetRevision(); revision != m_revision)
    {
        m_links.Clear();
        m_revision = revision;
    }
    if (const Link* known = m_links.Find(PeekPointer(a), PeekPointer(b)))
    {
        return *known;
    }
    const auto [first, second] = m_environment->LocateInOrder(a, b);
    const std::optional<double> meanLossDb = LookUpDb(first, second);
    if (!meanLossDb)
    {
        return GetChainedLink(m_others, *m_environment, a, b);
    }
    const Link link = m_geometric ? m_geometric->GetLinkAround(*meanLossDb, a, b)
                                  : GetLinkAround(*meanLossDb, a, b);
    if (first.added && second.added)
    {
        m_links.Add(PeekPointer(a), PeekPointer(b), link);
    }
    return link;
}

bool
RadioMapLossModel::HasFastFading() const
{
    return m_geometric && m_geometric->HasFastFading();
}

double
RadioMapLossModel::GetFastFadingDb(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return m_geometric ? m_geometric->GetFastFadingDb(a, b) : 0;
}

double
RadioMapLossModel::DoCalcRxPower(double txPowerDbm,
                                 Ptr<MobilityModel> a,
                                 Ptr<MobilityModel> b) const
{
    const Link link = GetLink(a, b);
    return txPowerDbm - link.lossDb - GetFastFadingDb(a, b);
}

int64_t
RadioMapLossModel::DoAssignStreams(int64_t stream)
{
    m_links.Clear();
    return m_others->AssignStreams(stream);
}

} // namespace ns3
