#ifndef PACKET_RECORDER_H
#define PACKET_RECORDER_H

#include "broadcast-observer.h"
#include "frame-rows.h"
#include "message-kinds.h"
#include "packet-id-tag.h"

#include "ns3/radio-channel.h"
#include "ns3/station-net-device.h"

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
    void WatchEndpoint(Ptr<StationNetDevice> endpoint);

    /// The meter must outlive it.
    void SetMeter(BroadcastObserver* meter);

    /// Passes the V2V broadcasts of this kind to the meter. Unless listed, a frame gets one row.
    void MeterKind(uint8_t kind, bool listsReceivers);

    /// Also keeps each frame as a pcapng block.
    void EnableCapture();

    void Start();

    /// From now on no packet starts or is dropped; one can still arrive.
    void Freeze();

    /// Records the packets that are still under way as IN_FLIGHT.
    void Close();

    std::vector<bridge::FrameRow> TakeFrames();
    std::vector<bridge::EndToEndRow> TakeEndToEndRows();
    std::vector<uint8_t> TakeCapture();

  private:
    void NoteOrigin(Ptr<const Packet> payload,
                    StationHeader::Type type,
                    station::StationId source,
                    station::StationId destination);
    void NoteFrame(const radio::FrameRecord& frame);
    void AddRows(const radio::FrameRecord& frame, const PacketIdTag& tag);
    void NoteArrival(Ptr<const Packet> packet);
    void NoteDrop(Ptr<const Packet> packet, DropReason reason);
    void End(const Packet& packet, uint8_t fate);

    MessageKinds m_kinds;
    BroadcastObserver* m_meter{nullptr};
    std::bitset<256> m_metered;
    std::bitset<256> m_unlisted;
    int64_t m_lastEarlyId{0}; ///< Packets before the record count down from -1
    bool m_recording{false};
    bool m_capturing{false};
    std::vector<uint8_t> m_capture;
    int64_t m_lastPacketId{0};
    int64_t m_lastFrame{0};
    std::unordered_map<int64_t, bridge::EndToEndRow> m_open;
    std::vector<bridge::FrameRow> m_frames;
    std::vector<bridge::EndToEndRow> m_ended;
};

} // namespace ns3

#endif
