#ifndef STREET_GRAPH_H
#define STREET_GRAPH_H

#include "crossings.h"

#include "ns3/city-geometry.h"

#include <unordered_map>

namespace ns3::street
{

/// A straight stretch to a crossing, from a station or another crossing.
struct Leg
{
    uint32_t crossing;
    float seen; ///< It falls from 1 to 0 over a few metres, as the crossing goes out of sight
    float foliageM;
    float lengthM{0};
    float alongX{0}; ///< The unit vector towards the crossing
    float alongY{0};
    float extraLoss{1};  ///< A ratio: for being partly seen, and for the antenna's gain that way
    float halfWidthM{0}; ///< Of the crossing
};

/// Some of the crossings from 64 * word on.
struct CrossingBits
{
    uint32_t word;
    uint32_t countBefore; ///< In the earlier words
    uint64_t bits;
};

/// The crossings that one crossing sees.
struct Sightlines
{
    std::vector<CrossingBits> seen;
    std::vector<Leg> legs; ///< In the order of their crossings
};

/// The crossings of a city, and who sees them. It works out each part when first asked.
class StreetGraph
{
  public:
    /// The environment must outlive it, with the same obstacles.
    explicit StreetGraph(const CityGeometry& environment);

    const std::vector<Crossing>& GetCrossings() const
    {
        return m_crossings;
    }

    /// The numbers of the crossings within that distance.
    std::vector<uint32_t> ListNear(Point point, double reachM) const;

    /// The shortest first. They change continuously as a vehicle moves.
    void FindLegs(const Antenna& antenna, std::vector<Leg>& legs);

    const Sightlines& GetSightlines(uint32_t crossing)
    {
        std::optional<Sightlines>& known = m_sightlines[crossing];
        return known ? *known : known.emplace(FindSightlines(crossing));
    }

  private:
    struct Glimpse
    {
        uint32_t crossing;
        float foliageM;
    };

    /// Nothing from inside a building.
    using Outlook = std::optional<std::vector<Glimpse>>;
    using Place = std::tuple<double, double, double>;

    struct PlaceHash
    {
        size_t operator()(const Place& place) const;
    };

    std::vector<Glimpse> Look(const Vector& from, size_t most) const;
    const Outlook& GetOutlook(const Vector& from, size_t most);
    void Aim(Leg& leg, Point from) const;
    Sightlines FindSightlines(uint32_t crossing) const;
    void Interpolate(const Vector& position, std::vector<Leg>& legs);

    const CityGeometry& m_environment;
    std::vector<Crossing> m_crossings;
    std::vector<uint32_t> m_fromWest; ///< The crossings' numbers
    std::vector<std::optional<Sightlines>> m_sightlines;
    std::unordered_map<Place, Outlook, PlaceHash> m_outlooks;
};

} // namespace ns3::street

#endif
