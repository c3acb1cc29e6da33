#include "packet-recorder.h"

#include "attempt-tag.h"
#include "frame-capture.h"

#include "ns3/ip-hop-tag.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <span>
#include <utility>

namespace ns3
{
using namespace bridge;
using namespace station;

namespace
{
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
PacketRecorder::GetLinkNames()
{
    return NamesUpTo(radio::LinkKind::SIDELINK);
}

std::vector<std::string>
PacketRecorder::GetOutcomeNames()
{
    return NamesUpTo(radio::Outcome::COUNTED);
}

std::vector<std::string>
PacketRecorder::GetFateNames()
{
    return NamesUpTo(DropReason::WITHDRAWN, {"delivered", "broadcast", "in_flight"});
}

MessageKinds&
PacketRecorder::GetKinds()
{
    return m_kinds;
}

void
PacketRecorder::WatchChannel(Ptr<RadioChannel> channel)
{
    channel->TraceConnectWithoutContext("Record", MakeCallback(&PacketRecorder::NoteFrame, this));
}

void
PacketRecorder::WatchRadio(Ptr<RadioNetDevice> radio)
{
    radio->TraceConnectWithoutContext("Drop", MakeCallback(&PacketRecorder::NoteDrop, this));
}

void
PacketRecorder::WatchEndpoint(Ptr<StationNetDevice> endpoint)
{
    endpoint->TraceConnectWithoutContext("Originate",
                                         MakeCallback(&PacketRecorder::NoteOrigin, this));
    endpoint->TraceConnectWithoutContext("Arrive",
                                         MakeCallback(&PacketRecorder::NoteArrival, this));
    endpoint->TraceConnectWithoutContext("Drop", MakeCallback(&PacketRecorder::NoteDrop, this));
}

void
PacketRecorder::SetMeter(BroadcastObserver* meter)
{
    m_meter = meter;
}

void
PacketRecorder::MeterKind(uint8_t kind, bool listsReceivers)
{
    m_metered[kind] = true;
    m_unlisted[kind] = !listsReceivers;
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
    if (m_meter)
    {
        m_meter->StartCounting();
    }
}

void
PacketRecorder::Freeze()
{
    m_recording = false;
    m_meter = nullptr;
}

void
PacketRecorder::Close()
{
    const size_t ended = m_ended.size();
    for (const auto& [packetId, row] : std::exchange(m_open, {}))
    {
        m_ended.push_back(row);
    }
    std::ranges::sort(std::span(m_ended).subspan(ended), {}, &EndToEndRow::packetId);
}

std::vector<FrameRow>
PacketRecorder::TakeFrames()
{
    return TakeAll(m_frames);
}

std::vector<EndToEndRow>
PacketRecorder::TakeEndToEndRows()
{
    return TakeAll(m_ended);
}

void
PacketRecorder::NoteOrigin(Ptr<const Packet> payload,
                           StationHeader::Type type,
                           StationId source,
                           StationId destination)
{
    const bool mayBeMetered = m_meter && destination == EVERYONE;
    if (!m_recording && !mayBeMetered)
    {
        return;
    }
    PacketIdTag tag;
    tag.packetId = m_recording ? ++m_lastPacketId : --m_lastEarlyId;
    tag.sentNs = Simulator::Now().GetNanoSeconds();
    tag.kind = m_kinds.Classify(*payload, type);
    // An application may send on a packet that it has received, with the old tag still on it.
    ConstCast<Packet>(payload)->ReplacePacketTag(tag);
    if (mayBeMetered && m_metered[tag.kind])
    {
        m_meter->NoteSent(tag.packetId, tag.kind, source);
    }
    if (!m_recording)
    {
        return;
    }
    AttemptTag repeat;
    payload->PeekPacketTag(repeat);
    m_open[tag.packetId] = {tag.packetId,
                            tag.sentNs,
                            tag.sentNs,
                            source,
                            destination,
                            payload->GetSize(),
                            0,
                            tag.kind,
                            IN_FLIGHT,
                            0,
                            repeat.attempt};
}

void
PacketRecorder::NoteFrame(const radio::FrameRecord& frame)
{
    PacketIdTag tag;
    if (!frame.packet.PeekPacketTag(tag))
    {
        return;
    }
    const bool broadcast = radio::IsGroup(frame.destination);
    if (broadcast && m_meter)
    {
        m_meter->NoteFrame(tag.packetId, frame);
    }
    if (tag.packetId > 0)
    {
        AddRows(frame, tag);
    }
    if (broadcast && frame.isLastPiece)
    {
        End(frame.packet, BROADCAST);
    }
}

void
PacketRecorder::AddRows(const radio::FrameRecord& frame, const PacketIdTag& tag)
{
    StationHeader header;
    frame.packet.PeekHeader(header);
    const StationId tx = IdOf(frame.sender);
    const bool broadcast = radio::IsGroup(frame.destination);
    const bool first = broadcast || frame.link == radio::LinkKind::DOWNLINK;
    IpHopTag way;
    const bool isRouted = frame.packet.PeekPacketTag(way);
    if (!isRouted)
    {
        way.source = broadcast ? tx : header.route.front();
        way.destination = broadcast ? EVERYONE : header.route.back();
    }
    const uint8_t hop =
        way.hopsDone + (first ? 1 : std::ranges::find(header.route, tx) - header.route.begin() + 1);
    const uint8_t hopsSoFar = way.hopsDone + (broadcast ? 1 : header.route.size() - 1);
    // Where IP forwards, all that is known of the rest of the way is whether there is any.
    const uint8_t hops = hopsSoFar + (isRouted && header.route.back() != way.destination);
    const int64_t startNs = frame.start.GetNanoSeconds();

    ++m_lastFrame;
    const auto addRow = [&](const radio::Reception& reception) {
        m_frames.push_back({startNs,
                            m_lastFrame,
                            tag.packetId,
                            static_cast<float>(reception.rssDbm),
                            static_cast<float>(reception.sinrDb),
                            tx,
                            IdOf(reception.address),
                            way.source,
                            way.destination,
                            frame.bytes,
                            frame.prbs,
                            frame.mcs,
                            frame.attempt,
                            tag.kind,
                            frame.link,
                            reception.outcome,
                            hop,
                            hops});
    };
    if (broadcast && m_unlisted[tag.kind] && frame.link == radio::LinkKind::SIDELINK)
    {
        addRow({MacOf(EVERYONE), nullptr, radio::Outcome::COUNTED});
    }
    else if (!frame.receptions.empty())
    {
        std::ranges::for_each(frame.receptions, addRow);
    }
    else
    {
        // A broadcast that reached nobody still took its place on the air.
        addRow({MacOf(EVERYONE), nullptr, radio::Outcome::OUT_OF_RANGE});
    }
    if (m_capturing)
    {
        AppendPcapngBlock(frame, header, m_frames.back(), m_capture);
    }

    if (const auto row = m_open.find(tag.packetId); row != m_open.end())
    {
        ++row->second.frames;
        // A sender that missed the acknowledgement repeats a hop that lies behind.
        row->second.hops = isRouted ? std::max(row->second.hops, hopsSoFar) : hops;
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
    if (m_recording || m_meter)
    {
        End(*packet, DROPPED + static_cast<uint8_t>(reason));
    }
}

void
PacketRecorder::End(const Packet& packet, uint8_t fate)
{
    PacketIdTag tag;
    if (!packet.PeekPacketTag(tag))
    {
        return;
    }
    if (m_meter && fate != DELIVERED)
    {
        m_meter->NoteEnd(tag.packetId,
                         fate == DROPPED + static_cast<uint8_t>(DropReason::WITHDRAWN));
    }
    if (const auto row = m_open.extract(tag.packetId))
    {
        m_ended.push_back(row.mapped());
        m_ended.back().fate = fate;
        m_ended.back().endedNs = Simulator::Now().GetNanoSeconds();
    }
}

} // namespace ns3
