#ifndef LOSS_TABLE_H
#define LOSS_TABLE_H

#include "link-formula.h"

#include <atomic>
#include <optional>

namespace ns3::gemv
{

/// The pairs of stations that one table was asked for, in that order.
struct Demand
{
    std::vector<uint64_t> keys; ///< Of the stations, by place
    std::vector<std::pair<uint32_t, uint32_t>> places;
};

/**
 * The losses between the stations, for as long as the geometry and the formula stay as they are.
 * Each is computed when it is first asked for, unless another thread has filled it in by then. Both
 * get the same number, so it cannot matter which comes first.
 */
class LossTable
{
  public:
    /// The antennas are by key.
    LossTable(Scenery scenery, const LinkFormula& formula, std::vector<Antenna> antennas);

    /// Call before GetLossDb, with the stations in the order of the antennas.
    void Open(const std::vector<Ptr<MobilityModel>>& stations);

    /// Nothing if it lacks either station. For one thread only.
    std::optional<double> GetLossDb(const MobilityModel* a, const MobilityModel* b)
    {
        const Slot& first = m_slots[FindSlot(a)];
        const Slot& second = m_slots[FindSlot(b)];
        if (!first.station || !second.station)
        {
            return std::nullopt;
        }
        const size_t entry = FindEntry(first.row, second.row);
        if (entry == TOO_FAR)
        {
            return GeometricLossModel::NO_SIGNAL_LOSS_DB;
        }
        const double markedDb = Read(entry);
        return markedDb < 0 ? -markedDb : AskFirst(entry, first.place, second.place);
    }

    /// Whether it is the table that these would make.
    bool IsOf(const Scenery& scenery, const LinkFormula& formula) const;

    /// Gives up what was asked for.
    Demand Close();

    /// Computes those pairs of an earlier table that are still there. Any thread may call it.
    void Fill(const Demand& earlier, const std::atomic<bool>& givesUp);

  private:
    static constexpr size_t TOO_FAR = SIZE_MAX;

    /// With the stations ranked along the city, a station's row has those that follow it in range.
    struct Row
    {
        uint32_t rank;
        uint32_t length;
        size_t start;
    };

    /// All that a look-up needs of one station, in one line of the cache.
    struct alignas(32) Slot
    {
        const MobilityModel* station{nullptr};
        Row row{};
        uint32_t place{0};
    };

    /// Its own, or the free one where it belongs.
    size_t FindSlot(const MobilityModel* station) const
    {
        size_t slot = reinterpret_cast<uintptr_t>(station) * 0x9e3779b97f4a7c15 >> m_slotShift;
        while (m_slots[slot].station != station && m_slots[slot].station)
        {
            slot = (slot + 1) & (m_slots.size() - 1);
        }
        return slot;
    }

    static size_t FindEntry(const Row& a, const Row& b)
    {
        const Row& first = a.rank < b.rank ? a : b;
        const uint32_t apart = std::max(a.rank, b.rank) - first.rank;
        return apart < first.length ? first.start + apart : TOO_FAR;
    }

    double Read(size_t entry) const
    {
        return m_lossesDb[entry].load(std::memory_order_relaxed);
    }

    double AskFirst(size_t entry, uint32_t a, uint32_t b);
    double Compute(uint32_t a, uint32_t b) const;
    void FillIn(uint32_t a, uint32_t b);

    Scenery m_scenery;
    LinkFormula m_formula;
    std::vector<Antenna> m_antennas;
    std::vector<Row> m_rows; ///< By place
    /// 0 until it is known, and negated once it was asked for. A gain is never stored.
    std::vector<std::atomic<double>> m_lossesDb;
    std::vector<Slot> m_slots; ///< A hash table, whose size is a power of two
    int m_slotShift{0};
    alignas(64) Demand m_demand; ///< Its own cache line, as only one thread writes it
};

} // namespace ns3::gemv

#endif
