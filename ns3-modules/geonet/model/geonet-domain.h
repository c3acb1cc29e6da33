#ifndef GEONET_DOMAIN_H
#define GEONET_DOMAIN_H

#include "geonet-pdu.h"

#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <any>
#include <functional>

namespace ns3::geonet
{

/// A packet that has been read. All its receivers share it.
struct Message : SimpleRefCount<Message>
{
    Pdu pdu;
    Bytes frame;
    Vector2D sourceM;
    mutable std::any decoded; ///< Its payload, kept by the first that reads it

    /// When its source made it, to the millisecond.
    Time GetSendTime() const;
};

enum class Forwarding : uint16_t
{
    CONTENTION,
    GREEDY,
    FLOODING,
};

/// What all routers of a run share.
class Domain
{
  public:
    /// Null for a frame that cannot be read. Receivers come in a row, so each is read once.
    const Ptr<const Message>& Read(const Packet& packet);
    Ptr<const Message> Read(Bytes frame) const;

    EarthFrame earth;
    Forwarding forwarding{Forwarding::CONTENTION}; ///< Inside an area
    bool isSigned{false};
    Time verifyTime;

    /// Set it only if whatever a radio spares its hand-up is passed to Router::Accept.
    bool sparesHandUps{false};

    /// Its source has made it.
    std::function<void(const Message&)> onOrigin{[](const Message&) {}};

    /// It goes to a radio. The message is null for a frame that cannot be read.
    std::function<void(Packet&, const Message*)> onTransmit{[](Packet&, const Message*) {}};

    /// A receiver has dropped it: for a certificate that it lacks, or for want of time.
    std::function<void(const Message&)> onUnverified{[](const Message&) {}};

  private:
    std::optional<uint64_t> m_latestUid;
    Ptr<const Message> m_latest;
};

} // namespace ns3::geonet

#endif
