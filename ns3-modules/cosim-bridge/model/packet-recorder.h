#ifndef PACKET_RECORDER_H
#define PACKET_RECORDER_H

#include "frame-rows.h"
#include "journey-tag.h"
#include "message-kinds.h"

#include "ns3/radio-channel.h"
#include "ns3/reception-meter.h"
#include "ns3/relay-endpoint.h"

#include <bitset>
#include <unordered_map>

namespace ns3
{

/// Follows every packet that starts after Start, and makes the rows of the two packet tables.
class PacketRecorder
{
  public:
    /// The names of the codes in the rows, in order.
    static std::vector<std::string> GetLinkNames();
    static std::vector<std::string> GetOutcomeNames();
    static std::vector<std::string> GetFateNames();

    MessageKinds& GetKinds();

    void WatchChannel(Ptr<RadioChannel> channel);
    void WatchRadio(Ptr<RadioNetDevice> radio);
    void WatchEndpoint(Ptr<RelayEndpoint> endpoint);

    /// The meter must outlive it. It is told of those before Start too, to know each pair's past.
    void SetMeter(awareness::ReceptionMeter* meter);

    /// Passes the V2V broadcasts of this kind to the meter. Unless listed, a frame gets one row.
    void MeterKind(uint8_t kind, bool listsReceivers);

    /// Also keeps each frame as a pcapng block.
    void EnableCapture();

    void Start();

    /// From now on no packet starts or is dropped; one can still arrive.
    void Freeze();

    /// Ends the journeys that are still open as IN_FLIGHT.
    void Close();

    std::vector<bridge::FrameRow> TakeFrames();
    std::vector<bridge::JourneyRow> TakeJourneys();
    std::vector<uint8_t> TakeCapture();

  private:
    void NoteOrigin(Ptr<const Packet> payload,
                    RelayHeader::Type type,
                    relay::StationId source,
                    relay::StationId destination);
    void NoteFrame(const radio::FrameRecord& frame);
    void AddRows(const radio::FrameRecord& frame, const JourneyTag& tag);
    void NoteArrival(Ptr<const Packet> packet);
    void NoteDrop(Ptr<const Packet> packet, DropReason reason);
    void End(const Packet& packet, uint8_t fate);

    MessageKinds m_kinds;
    awareness::ReceptionMeter* m_meter{nullptr};
    std::bitset<256> m_metered;
    std::bitset<256> m_unlisted;
    int64_t m_lastEarlyId{0}; ///< Packets before the record count down from -1
    bool m_recording{false};
    bool m_capturing{false};
    std::vector<uint8_t> m_capture;
    int64_t m_lastPacketId{0};
    int64_t m_lastFrame{0};
    std::unordered_map<int64_t, bridge::JourneyRow> m_open;
    std::vector<bridge::FrameRow> m_frames;
    std::vector<bridge::JourneyRow> m_journeys;
};

} // namespace ns3

#endif
