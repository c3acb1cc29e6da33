#include "geonet-domain.h"

#include "ns3/simulator.h"

namespace ns3::geonet
{

Time
Message::GetSendTime() const
{
    const int64_t nowMs = Simulator::Now().GetMilliSeconds();
    const auto ageMs = static_cast<int32_t>(static_cast<uint32_t>(nowMs) - pdu.source.timeMs);
    return NanoSeconds((nowMs - ageMs) * 1'000'000);
}

const Ptr<const Message>&
Domain::Read(const Packet& packet)
{
    if (packet.GetUid() != m_latestUid)
    {
        Bytes frame(packet.GetSize());
        packet.CopyData(frame.data(), frame.size());
        m_latestUid = packet.GetUid();
        m_latest = Read(std::move(frame));
    }
    return m_latest;
}

Ptr<const Message>
Domain::Read(Bytes frame) const
{
    std::optional<Pdu> pdu = ReadPdu(frame);
    if (!pdu)
    {
        return nullptr;
    }
    const auto message = Create<Message>();
    message->sourceM = earth.ToMetres(pdu->source.place);
    message->pdu = std::move(*pdu);
    message->frame = std::move(frame);
    return message;
}

} // namespace ns3::geonet
