#ifndef PACKET_RECORDER_H
#define PACKET_RECORDER_H

#include "ns3/relay-endpoint.h"
#include "ns3/slot-channel.h"

#include <map>

namespace ns3
{
namespace bridge
{

/// The five in the middle are in the order of rope::Message.
enum class PacketKind : uint8_t
{
    SERVICE,
    REPORT,
    CHECK_ORDER,
    LCM,
    LINK_REPORT,
    PATH_ORDER,
    SOLICITATION,
    OFFER,
    OTHER,
};

/// How a journey ended. A drop is DROPPED plus its DropReason.
enum Fate : uint8_t
{
    DELIVERED,
    BROADCAST,
    IN_FLIGHT,
    DROPPED,
};

/// One frame at one intended receiver.
struct FrameRow
{
    int64_t timeNs;
    int64_t frame;
    int64_t packetId;
    float rssDbm;
    float sinrDb;
    relay::StationId tx;
    relay::StationId rx;
    uint32_t sizeBytes;
    uint16_t prbs;
    uint8_t mcs;
    uint8_t attempt;
    PacketKind kind;
    radio::LinkKind link;
    radio::Outcome outcome;
    uint8_t hop;
    uint8_t hops;
};

/// One packet from its source to its end.
struct JourneyRow
{
    int64_t packetId;
    int64_t sentNs;
    int64_t endedNs;
    relay::StationId source;
    relay::StationId destination;
    uint32_t sizeBytes;
    uint32_t frames;
    PacketKind kind;
    uint8_t fate;
    uint8_t hops; ///< Of its route; 0 if it was never on the air
};

} // namespace bridge

/// Follows every packet that starts after Start, and makes the rows of the two packet tables.
class PacketRecorder
{
  public:
    /// The names of the codes in the rows, in order.
    static std::vector<std::string> GetKindNames();
    static std::vector<std::string> GetLinkNames();
    static std::vector<std::string> GetOutcomeNames();
    static std::vector<std::string> GetFateNames();

    void WatchChannel(Ptr<SlotChannel> channel);
    void WatchRadio(Ptr<SlotNetDevice> radio);
    void WatchEndpoint(Ptr<RelayEndpoint> endpoint);

    void Start();

    /// From now on no packet starts or is dropped; one can still arrive.
    void Freeze();

    /// Ends the journeys that are still open as IN_FLIGHT.
    void Close();

    std::vector<bridge::FrameRow> TakeFrames();
    std::vector<bridge::JourneyRow> TakeJourneys();

  private:
    void NoteOrigin(Ptr<const Packet> payload,
                    RelayHeader::Type type,
                    relay::StationId source,
                    relay::StationId destination);
    void NoteFrame(const radio::Frame& frame);
    void NoteArrival(Ptr<const Packet> packet);
    void NoteDrop(Ptr<const Packet> packet, DropReason reason);
    void End(const Packet& packet, uint8_t fate);

    bool m_recording{false};
    int64_t m_lastPacketId{0};
    int64_t m_lastFrame{0};
    std::map<int64_t, bridge::JourneyRow> m_open;
    std::vector<bridge::FrameRow> m_frames;
    std::vector<bridge::JourneyRow> m_journeys;
};

} // namespace ns3

#endif
