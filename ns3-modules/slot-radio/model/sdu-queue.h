#ifndef SDU_QUEUE_H
#define SDU_QUEUE_H

#include "ns3/mac48-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/radio-frame.h"
#include "ns3/traffic-tag.h"

#include <array>
#include <deque>
#include <list>
#include <map>

namespace ns3::radio
{

/// What each packet, or piece of one, costs in a transport block (TS 38.321 6.1.2).
constexpr uint32_t SUBHEADER_BYTES = 3;

/// A packet on its way over one hop.
struct Sdu : SimpleRefCount<Sdu>
{
    Ptr<const Packet> packet;
    uint16_t protocol{0};
    Mac48Address source;
    Mac48Address destination;
    TrafficClass trafficClass{TrafficClass::DATA};
    uint8_t priority{DATA_PRIORITY}; ///< Within its class
    Time lifetime;
    Time expiresAt;
    uint32_t unsentBytes{0};
    uint8_t retransmissions{0}; ///< By RLC, of any of its pieces
    uint16_t openBlocks{0};     ///< Of a broadcast: those that may yet be sent again
    bool needsListener{false};  ///< From its TrafficTag
    bool begun{false};
    bool abandoned{false};
    std::map<Mac48Address, uint32_t> receivedBytes; ///< By receiver, if sent in pieces
};

struct Segment
{
    Ptr<Sdu> sdu;
    uint32_t bytes;
};

/// The packets waiting for one peer. Control goes first, and data by its priority. A packet that
/// does not fit is cut.
class SduQueue
{
  public:
    void Push(Ptr<Sdu> sdu);

    /// Takes back a piece that was lost, to be sent before all else of its class.
    void PutBack(const Segment& segment);

    /// The room in transport blocks that the waiting packets need.
    uint32_t GetBytes(TrafficClass trafficClass) const
    {
        return m_lanes[static_cast<size_t>(trafficClass)].bytes;
    }

    uint32_t GetBytes() const
    {
        return GetBytes(TrafficClass::CONTROL) + GetBytes(TrafficClass::DATA);
    }

    /// The next of its class, or null.
    const Sdu* Peek(TrafficClass trafficClass) const;

    std::vector<Segment> Take(uint32_t roomBytes);

    /// Removes and returns those that have expired. One that has been begun is finished.
    std::vector<Ptr<Sdu>> RemoveExpired(Time now);
    std::vector<Ptr<Sdu>> RemoveAll();

    /// Null unless that packet is there, and has not been begun.
    Ptr<Sdu> Remove(uint64_t uid);

  private:
    struct Lane
    {
        std::list<Ptr<Sdu>> sdus; ///< Unlike a deque, it costs nothing while it is empty
        uint32_t bytes{0};
        bool expireInOrder{true}; ///< False with several lifetimes in it

        void PopFront();
    };

    std::array<Lane, TRAFFIC_CLASSES.size()> m_lanes;
};

} // namespace ns3::radio

#endif
