#include "loss-table.h"

#include <bit>
#include <numeric>

namespace ns3::gemv
{
namespace
{
constexpr uint32_t GONE = UINT32_MAX;

/// Along whichever axis the stations spread farther.
std::vector<double>
ListOffsetsM(const std::vector<Antenna>& antennas)
{
    const auto spreadM = [&](double Vector::* axis) {
        const auto [least, most] = std::ranges::minmax_element(antennas, {}, [&](const Antenna& a) {
            return a.position.*axis;
        });
        return antennas.empty() ? 0 : most->position.*axis - least->position.*axis;
    };
    const auto axis = spreadM(&Vector::x) >= spreadM(&Vector::y) ? &Vector::x : &Vector::y;
    std::vector<double> offsetsM;
    offsetsM.reserve(antennas.size());
    for (const Antenna& antenna : antennas)
    {
        offsetsM.push_back(antenna.position.*axis);
    }
    return offsetsM;
}
} // namespace

LossTable::LossTable(Scenery scenery, const LinkFormula& formula, std::vector<Antenna> antennas)
    : m_scenery(std::move(scenery)),
      m_formula(formula),
      m_antennas(std::move(antennas)),
      m_rows(m_antennas.size())
{
    const std::vector<double> offsetsM = ListOffsetsM(m_antennas);
    std::vector<uint32_t> byRank(m_antennas.size());
    std::iota(byRank.begin(), byRank.end(), 0);
    std::ranges::sort(byRank, {}, [&](uint32_t place) { return offsetsM[place]; });
    const double rangeM = formula.GetFarthestRangeM() + 1;
    size_t entries = 0;
    for (uint32_t rank = 0, end = 0; rank < byRank.size(); ++rank)
    {
        while (end < byRank.size() && offsetsM[byRank[end]] <= offsetsM[byRank[rank]] + rangeM)
        {
            ++end;
        }
        m_rows[byRank[rank]] = {rank, end - rank, entries};
        entries += end - rank;
    }
    m_lossesDb = std::vector<std::atomic<double>>(entries);
}

void
LossTable::Open(const std::vector<Ptr<MobilityModel>>& stations)
{
    m_slots.resize(std::bit_ceil(3 * stations.size() + 2));
    m_slotShift = std::countl_zero(m_slots.size()) + 1;
    for (uint32_t place = 0; place < stations.size(); ++place)
    {
        const MobilityModel* station = PeekPointer(stations[place]);
        m_slots[FindSlot(station)] = {station, m_rows[place], place};
    }
}

bool
LossTable::IsOf(const Scenery& scenery, const LinkFormula& formula) const
{
    return m_scenery.HasObstaclesOf(scenery) && m_formula == formula;
}

double
LossTable::AskFirst(size_t entry, uint32_t a, uint32_t b)
{
    m_demand.places.emplace_back(a, b);
    const double knownDb = Read(entry);
    const double lossDb = knownDb > 0 ? knownDb : Compute(a, b);
    m_lossesDb[entry].store(std::min(0.0, -lossDb), std::memory_order_relaxed);
    return lossDb;
}

double
LossTable::Compute(uint32_t a, uint32_t b) const
{
    const Antenna& first = m_antennas[std::min(a, b)];
    const Antenna& second = m_antennas[std::max(a, b)];
    return m_formula.IsTooLong(first, second) ? GeometricLossModel::NO_SIGNAL_LOSS_DB
                                              : m_formula.Compute(m_scenery, first, second).lossDb;
}

void
LossTable::FillIn(uint32_t a, uint32_t b)
{
    if (const size_t entry = FindEntry(m_rows[a], m_rows[b]); entry != TOO_FAR && Read(entry) == 0)
    {
        m_lossesDb[entry].store(std::max(0.0, Compute(a, b)), std::memory_order_relaxed);
    }
}

Demand
LossTable::Close()
{
    m_demand.keys.resize(m_antennas.size());
    std::ranges::transform(m_antennas, m_demand.keys.begin(), &Antenna::key);
    return std::move(m_demand);
}

void
LossTable::Fill(const Demand& earlier, const std::atomic<bool>& givesUp)
{
    std::vector<uint32_t> placesNow;
    placesNow.reserve(earlier.keys.size());
    auto now = m_antennas.begin();
    for (const uint64_t key : earlier.keys)
    {
        now = std::find_if(now, m_antennas.end(), [&](const Antenna& a) { return a.key >= key; });
        placesNow.push_back(now != m_antennas.end() && now->key == key ? now->place : GONE);
    }
    for (const auto& [first, second] : earlier.places)
    {
        if (givesUp.load(std::memory_order_relaxed))
        {
            return;
        }
        if (placesNow[first] != GONE && placesNow[second] != GONE)
        {
            FillIn(placesNow[first], placesNow[second]);
        }
    }
}

} // namespace ns3::gemv
