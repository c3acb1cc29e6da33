#include "packet-recorder.h"

#include "driver.h"
#include "frame-capture.h"
#include "journey-tag.h"
#include "service-flow.h"

#include "ns3/rope-header.h"
#include "ns3/udp-l4-protocol.h"

#include <algorithm>
#include <span>
#include <utility>

namespace ns3
{
using namespace bridge;
using namespace relay;

namespace
{
/// In the order of rope::Message.
constexpr std::array ROPE_KINDS{PacketKind::REPORT,
                                PacketKind::CHECK_ORDER,
                                PacketKind::LCM,
                                PacketKind::LINK_REPORT,
                                PacketKind::PATH_ORDER,
                                PacketKind::CHECK_ORDER,
                                PacketKind::PATH_ORDER,
                                PacketKind::ORDER_ACK};
static_assert(ROPE_KINDS.size() == std::variant_size_v<rope::Message>);

constexpr uint32_t IP_AND_UDP_BYTES = 28;

uint8_t
AttemptOf(const Packet& payload, PacketKind kind)
{
    if (kind != PacketKind::CHECK_ORDER && kind != PacketKind::PATH_ORDER)
    {
        return 1;
    }
    Packet message = payload;
    message.RemoveAtStart(IP_AND_UDP_BYTES);
    RopeHeader header;
    message.PeekHeader(header);
    const rope::Stamp* stamp = rope::FindStamp(header.message);
    return stamp ? stamp->attempt : 1;
}

PacketKind
KindOf(const Packet& payload, RelayHeader::Type type)
{
    if (type == RelayHeader::Type::SOLICITATION)
    {
        return PacketKind::SOLICITATION;
    }
    if (type == RelayHeader::Type::OFFER)
    {
        return PacketKind::OFFER;
    }
    constexpr size_t PROTOCOL_AT = 9;
    constexpr size_t PORT_AT = 22;
    std::array<uint8_t, IP_AND_UDP_BYTES + 1> bytes{};
    payload.CopyData(bytes.data(), bytes.size());
    const bool udp = bytes[PROTOCOL_AT] == UdpL4Protocol::PROT_NUMBER;
    const int port = udp ? bytes[PORT_AT] << 8 | bytes[PORT_AT + 1] : 0;
    if (port == rope::PORT && bytes.back() < ROPE_KINDS.size())
    {
        return ROPE_KINDS[bytes.back()];
    }
    if (port == Driver::PORT)
    {
        return PacketKind::TRAFFIC_ORDER;
    }
    return port == ServiceFlow::PORT ? PacketKind::SERVICE : PacketKind::OTHER;
}

template <typename Enum>
std::vector<std::string>
NamesUpTo(Enum last, std::vector<std::string> names = {})
{
    for (int code = 0; code <= static_cast<int>(last); ++code)
    {
        names.emplace_back(ToString(static_cast<Enum>(code)));
    }
    return names;
}

/// Leaves room for a little more than there was, so that the next rows are not moved as they grow.
template <typename Row>
std::vector<Row>
TakeAll(std::vector<Row>& rows)
{
    std::vector<Row> taken = std::exchange(rows, {});
    rows.reserve(taken.size() + taken.size() / 2);
    return taken;
}
} // namespace

std::vector<std::string>
PacketRecorder::GetKindNames()
{
    return {"service",
            "report",
            "check_order",
            "lcm",
            "link_report",
            "path_order",
            "solicitation",
            "offer",
            "traffic_order",
            "other",
            "order_ack"};
}

std::vector<std::string>
PacketRecorder::GetLinkNames()
{
    return NamesUpTo(radio::LinkKind::SIDELINK);
}

std::vector<std::string>
PacketRecorder::GetOutcomeNames()
{
    return NamesUpTo(radio::Outcome::RECEIVER_GONE);
}

std::vector<std::string>
PacketRecorder::GetFateNames()
{
    return NamesUpTo(DropReason::RECEIVER_GONE, {"delivered", "broadcast", "in_flight"});
}

void
PacketRecorder::WatchChannel(Ptr<SlotChannel> channel)
{
    channel->TraceConnectWithoutContext("Frame", MakeCallback(&PacketRecorder::NoteFrame, this));
}

void
PacketRecorder::WatchRadio(Ptr<SlotNetDevice> radio)
{
    radio->TraceConnectWithoutContext("Drop", MakeCallback(&PacketRecorder::NoteDrop, this));
}

void
PacketRecorder::WatchEndpoint(Ptr<RelayEndpoint> endpoint)
{
    endpoint->TraceConnectWithoutContext("Originate",
                                         MakeCallback(&PacketRecorder::NoteOrigin, this));
    endpoint->TraceConnectWithoutContext("Arrive",
                                         MakeCallback(&PacketRecorder::NoteArrival, this));
    endpoint->TraceConnectWithoutContext("Drop", MakeCallback(&PacketRecorder::NoteDrop, this));
}

void
PacketRecorder::EnableCapture()
{
    m_capturing = true;
}

std::vector<uint8_t>
PacketRecorder::TakeCapture()
{
    return TakeAll(m_capture);
}

void
PacketRecorder::Start()
{
    m_recording = true;
}

void
PacketRecorder::Freeze()
{
    m_recording = false;
}

void
PacketRecorder::Close()
{
    const size_t ended = m_journeys.size();
    for (const auto& [packetId, journey] : std::exchange(m_open, {}))
    {
        m_journeys.push_back(journey);
    }
    std::ranges::sort(std::span(m_journeys).subspan(ended), {}, &JourneyRow::packetId);
}

std::vector<FrameRow>
PacketRecorder::TakeFrames()
{
    return TakeAll(m_frames);
}

std::vector<JourneyRow>
PacketRecorder::TakeJourneys()
{
    return TakeAll(m_journeys);
}

void
PacketRecorder::NoteOrigin(Ptr<const Packet> payload,
                           RelayHeader::Type type,
                           StationId source,
                           StationId destination)
{
    if (!m_recording)
    {
        return;
    }
    const PacketKind kind = KindOf(*payload, type);
    JourneyTag tag;
    tag.packetId = ++m_lastPacketId;
    tag.kind = static_cast<uint8_t>(kind);
    // An application may send on a packet that it has received, with the old tag still on it.
    ConstCast<Packet>(payload)->ReplacePacketTag(tag);
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    m_open[tag.packetId] = {tag.packetId,
                            nowNs,
                            nowNs,
                            source,
                            destination,
                            payload->GetSize(),
                            0,
                            kind,
                            IN_FLIGHT,
                            0,
                            AttemptOf(*payload, kind)};
}

void
PacketRecorder::NoteFrame(const radio::Frame& frame)
{
    const radio::Sdu& sdu = *frame.segment.sdu;
    JourneyTag tag;
    if (!sdu.packet->PeekPacketTag(tag))
    {
        return;
    }
    RelayHeader header;
    sdu.packet->PeekHeader(header);
    const radio::Transmission& transmission = frame.transmission;
    const StationId tx = IdOf(transmission.sender->GetMac());
    const bool broadcast = sdu.destination.IsGroup();
    const bool first = broadcast || transmission.link == radio::LinkKind::DOWNLINK;
    const uint8_t hop = first ? 1 : std::ranges::find(header.route, tx) - header.route.begin() + 1;
    const uint8_t hops = broadcast ? 1 : header.route.size() - 1;

    ++m_lastFrame;
    const auto addRow = [&](const radio::Reception& reception) {
        m_frames.push_back({radio::CurrentSlot() * radio::SLOT_NS,
                            m_lastFrame,
                            tag.packetId,
                            static_cast<float>(reception.rssDbm),
                            static_cast<float>(reception.sinrDb),
                            tx,
                            IdOf(reception.address),
                            broadcast ? tx : header.route.front(),
                            broadcast ? EVERYONE : header.route.back(),
                            frame.segment.bytes,
                            transmission.block->prbs,
                            transmission.block->mcs,
                            transmission.block->attempts,
                            static_cast<PacketKind>(tag.kind),
                            transmission.link,
                            reception.outcome,
                            hop,
                            hops});
    };
    std::ranges::for_each(frame.receptions, addRow);
    if (frame.receptions.empty())
    {
        // A broadcast that reached nobody still took its place on the air.
        addRow({MacOf(EVERYONE), nullptr, radio::Outcome::OUT_OF_RANGE});
    }
    if (m_capturing)
    {
        AppendPcapngBlock(frame, header, m_frames.back(), m_capture);
    }

    if (const auto journey = m_open.find(tag.packetId); journey != m_open.end())
    {
        ++journey->second.frames;
        journey->second.hops = hops;
    }
    if (broadcast && sdu.unsentBytes == 0)
    {
        End(*sdu.packet, BROADCAST);
    }
}

void
PacketRecorder::NoteArrival(Ptr<const Packet> packet)
{
    End(*packet, DELIVERED);
}

void
PacketRecorder::NoteDrop(Ptr<const Packet> packet, DropReason reason)
{
    if (m_recording)
    {
        End(*packet, DROPPED + static_cast<uint8_t>(reason));
    }
}

void
PacketRecorder::End(const Packet& packet, uint8_t fate)
{
    JourneyTag tag;
    if (!packet.PeekPacketTag(tag))
    {
        return;
    }
    if (const auto journey = m_open.extract(tag.packetId))
    {
        m_journeys.push_back(journey.mapped());
        m_journeys.back().fate = fate;
        m_journeys.back().endedNs = Simulator::Now().GetNanoSeconds();
    }
}

} // namespace ns3
