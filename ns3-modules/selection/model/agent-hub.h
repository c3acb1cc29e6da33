#ifndef AGENT_HUB_H
#define AGENT_HUB_H

#include "sensed-facts.h"

#include "ns3/station-address.h"

namespace ns3
{
namespace selection
{
/// The truth about one vehicle's packets since the last look.
struct Score
{
    int64_t station{0};
    int64_t sent{0};
    int64_t expected{0};
    int64_t received{0};
    int64_t collided{0};
    int64_t heard{0};
};

/// Of every vehicle that is on, by its number.
struct Looks
{
    std::vector<Facts> facts;
    std::vector<float> reservedDbm;
    std::vector<float> rssiMw;
    std::vector<float> unheard;
    std::vector<Score> scores; ///< Of those at the look before, in any order
};
} // namespace selection

/// Shows a learner what each vehicle senses, and gives its choices to their GrantedSelections.
class AgentHub
{
  public:
    /// @param rangeM within which a radio is expected to receive a broadcast
    AgentHub(Ptr<RadioChannel> channel, Time period, double rangeM);

    /// Valid until the next call.
    const selection::Looks& Look();

    /// Each is a vehicle, a slot and a subchannel.
    void Grant(const int64_t* triples, size_t count);

  private:
    /// As it was at the last look.
    struct Agent
    {
        station::StationId id{station::NOBODY};
        Vector placeM;
        int64_t neighbours{0};
        selection::Score score;
    };

    bool AreNear(const Agent& one, const Agent& other) const;
    void NoteFrame(const radio::FrameRecord& frame);
    std::map<station::StationId, PoolNetDevice*> ListTerminals() const;

    Ptr<PoolChannel> m_pool;
    radio::Slot m_periodSlots;
    double m_rangeM;
    std::vector<Agent> m_agents; ///< By the place of its radio
    selection::Looks m_looks;
};

} // namespace ns3

#endif
