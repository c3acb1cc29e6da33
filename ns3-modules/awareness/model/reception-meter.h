#ifndef RECEPTION_METER_H
#define RECEPTION_METER_H

#include "reception-tally.h"

#include "ns3/broadcast-observer.h"
#include "ns3/city-geometry.h"
#include "ns3/radio-net-device.h"
#include "ns3/station-address.h"

#include <map>

namespace ns3::awareness
{

/**
 * Counts, as a run goes, who received each V2V broadcast of all who were there: the packet
 * reception ratio, the time between receptions, and the age of information.
 */
class ReceptionMeter : public BroadcastObserver
{
  public:
    struct Settings
    {
        double rangeM{1000};    ///< Farther radios are not expected
        double awarenessM{300}; ///< Gaps and ages are of the pairs within it
        /// Radios outside these corners are not counted, though what they send is.
        geometry::Box counted{{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    };

    struct Rows
    {
        std::vector<ReceptionRow> receptions;
        std::vector<FreshnessRow> freshness;
        std::vector<LoadRow> loads;
    };

    /// Distances are those at which the environment holds the stations.
    ReceptionMeter(Ptr<CityGeometry> environment, const Settings& settings);

    void AddStation(station::StationId id, Ptr<RadioNetDevice> radio);
    /// Its packets that are still under way are not counted.
    void RemoveStation(station::StationId id);

    /// Until then it only learns what each pair knows.
    void StartCounting() override;

    /// A packet whose sender is no station of the meter is passed over.
    void NoteSent(int64_t packetId, uint8_t kind, station::StationId sender) override;
    void NoteFrame(int64_t packetId, const radio::FrameRecord& frame) override;
    void NoteEnd(int64_t packetId, bool isWithdrawn) override;

    /// The counts since the last call.
    Rows TakeRows();

  private:
    struct Station
    {
        station::StationId id;
        Ptr<RadioNetDevice> radio;
        int64_t enteredNs;
        radio::ChannelLoad lastLoad;
        geometry::Point place{};
        bool isCounted{false};
    };

    struct Heard
    {
        station::StationId receiver;
        radio::Outcome outcome;
        int64_t timeNs;
    };

    struct Broadcast
    {
        station::StationId sender;
        uint8_t kind;
        int64_t sentNs;
        bool isCounted;
        bool wasOnAir{false};
        std::vector<Heard> heard{};
    };

    /// What one receiver has of one flow.
    struct Knowledge
    {
        station::StationId receiver;
        bool beginsGap{false}; ///< It has been within the awareness range since it last received
        int64_t sentNs{-1};    ///< Of the newest packet that it received
        int64_t receivedNs{-1};
    };

    /// One sender's broadcasts of one kind.
    struct Flow
    {
        int64_t endedNs{-1};
        std::vector<Knowledge> receivers; ///< By id
    };

    Station* Find(station::StationId id);
    void Locate();
    void Count(Broadcast& broadcast);
    static void CountAge(const Knowledge& known,
                         int64_t fromNs,
                         int64_t toNs,
                         ReceptionTally& tally);

    Ptr<CityGeometry> m_environment;
    Settings m_settings;
    bool m_counts{false};
    std::vector<Station> m_stations; ///< By id
    std::optional<uint64_t> m_locatedIn;
    std::unordered_map<int64_t, Broadcast> m_underWay;
    std::map<std::pair<station::StationId, uint8_t>, Flow> m_flows;
    std::map<std::pair<uint8_t, uint8_t>, ReceptionTally> m_tallies; ///< By kind and link
    std::vector<Knowledge> m_spare;                                  ///< Only for its memory
};

} // namespace ns3::awareness

#endif
