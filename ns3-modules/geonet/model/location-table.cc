#include "location-table.h"

#include "ns3/simulator.h"

namespace ns3::geonet
{
namespace
{
constexpr int64_t ENTRY_LIFETIME_NS = 20'000'000'000;

bool
IsRecent(int64_t timeNs)
{
    return Simulator::Now().GetNanoSeconds() - timeNs < ENTRY_LIFETIME_NS;
}
} // namespace

const LocationTable::Entry*
LocationTable::Find(uint64_t address) const
{
    const auto entry = m_entries.find(address);
    return entry != m_entries.end() && IsRecent(entry->second.updatedNs) ? &entry->second : nullptr;
}

bool
LocationTable::IsNeighbour(uint64_t address) const
{
    const Entry* entry = Find(address);
    return entry && IsRecent(entry->heardNs);
}

std::optional<uint64_t>
LocationTable::FindBestNeighbour(const Merit& merit) const
{
    std::pair<double, uint64_t> best{0, 0}; // The address breaks a tie, and not the map's order
    for (const auto& [address, entry] : m_entries)
    {
        if (IsRecent(entry.heardNs))
        {
            best = std::max(best, {merit(entry.placeM), address});
        }
    }
    return best.first > 0 ? std::optional(best.second) : std::nullopt;
}

void
LocationTable::Update(const Message& message)
{
    const Pdu& pdu = message.pdu;
    const auto [place, isNew] = m_entries.try_emplace(pdu.source.address);
    Entry& entry = place->second;
    if (isNew || static_cast<int32_t>(pdu.source.timeMs - entry.vector.timeMs) > 0)
    {
        entry.vector = pdu.source;
        entry.placeM = message.sourceM;
    }
    entry.updatedNs = Simulator::Now().GetNanoSeconds();
    entry.heardNs = pdu.IsSingleHop() ? entry.updatedNs : entry.heardNs;
    entry.hasCertificate |= pdu.signature.signer == Signer::CERTIFICATE;
}

void
LocationTable::LoseNeighbour(uint64_t address)
{
    if (const auto entry = m_entries.find(address); entry != m_entries.end())
    {
        entry->second.heardNs = NEVER_NS;
    }
}

void
LocationTable::ForgetExpired()
{
    std::erase_if(m_entries, [](const auto& entry) { return !IsRecent(entry.second.updatedNs); });
}

} // namespace ns3::geonet
