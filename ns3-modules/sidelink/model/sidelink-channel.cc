#include "sidelink-channel.h"

#include "sidelink-net-device.h"

#include "ns3/double.h"
#include "ns3/transport-block-size.h"
#include "ns3/uinteger.h"

namespace ns3
{
using namespace radio;

NS_OBJECT_ENSURE_REGISTERED(SidelinkChannel);

namespace
{
constexpr uint16_t CONTROL_PRBS = 10;
constexpr Slot FEEDBACK_GAP_SLOTS = 2;
constexpr Slot FEEDBACK_PROCESSING_SLOTS = 2;
} // namespace

TypeId
SidelinkChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::SidelinkChannel")
            .SetParent<SlotChannel>()
            .SetGroupName("Sidelink")
            .AddConstructor<SidelinkChannel>()
            .AddAttribute("Subchannels",
                          "The number of subchannels in the pool.",
                          UintegerValue(5),
                          MakeUintegerAccessor(&SidelinkChannel::m_subchannels),
                          MakeUintegerChecker<uint8_t>(1, 27))
            .AddAttribute("SubchannelPrbs",
                          "The resource blocks in a subchannel.",
                          UintegerValue(10),
                          MakeUintegerAccessor(&SidelinkChannel::m_subchannelPrbs),
                          MakeUintegerChecker<uint16_t>(CONTROL_PRBS, 100))
            .AddAttribute("FeedbackPeriod",
                          "Slots between HARQ feedback occasions; with 0, a block is sent once.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&SidelinkChannel::m_feedbackPeriodSlots),
                          MakeUintegerChecker<uint8_t>(0, 4))
            .AddAttribute("ControlSinr",
                          "The SINR in dB from which a control message is decoded.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&SidelinkChannel::SetControlSinrDb,
                                             &SidelinkChannel::GetControlSinrDb),
                          MakeDoubleChecker<double>());
    return tid;
}

void
SidelinkChannel::SetControlSinrDb(double sinrDb)
{
    m_controlSinrDb = sinrDb;
    m_controlSinr = FromDb(sinrDb);
}

double
SidelinkChannel::GetControlSinrDb() const
{
    return m_controlSinrDb;
}

uint8_t
SidelinkChannel::GetSubchannels() const
{
    return m_subchannels;
}

uint16_t
SidelinkChannel::GetSubchannelPrbs() const
{
    return m_subchannelPrbs;
}

uint32_t
SidelinkChannel::GetRoomBytes(uint8_t mcs, uint8_t subchannels) const
{
    const uint32_t elements =
        SidelinkResourceElements(mcs, subchannels * m_subchannelPrbs, m_feedbackPeriodSlots == 1);
    return std::max(TransportBlockBits(mcs, elements) / 8, HEADER_BYTES) - HEADER_BYTES;
}

double
SidelinkChannel::GetElementShare(Slot slot, const TransportBlock& block) const
{
    if (m_feedbackPeriodSlots < 2 || slot % m_feedbackPeriodSlots != 0)
    {
        return 1;
    }
    return static_cast<double>(SidelinkResourceElements(block.mcs, block.prbs, true)) /
           SidelinkResourceElements(block.mcs, block.prbs, false);
}

bool
SidelinkChannel::HasFeedback() const
{
    return m_feedbackPeriodSlots > 0;
}

Slot
SidelinkChannel::GetFirstRepeatSlot(Slot sentIn) const
{
    const Slot period = m_feedbackPeriodSlots;
    const Slot feedbackSlot = (sentIn + FEEDBACK_GAP_SLOTS + period - 1) / period * period;
    return feedbackSlot + FEEDBACK_PROCESSING_SLOTS;
}

bool
SidelinkChannel::DecodesControl(const Transmission& transmission,
                                SlotNetDevice& receiver,
                                double snr,
                                bool withInterference) const
{
    return snr >= m_controlSinr &&
           (!withInterference ||
            GetSinr(transmission, receiver, snr, CONTROL_PRBS) >= m_controlSinr);
}

void
SidelinkChannel::Overhear(const Transmission& transmission)
{
    const auto& announcement =
        static_cast<const SidelinkNetDevice*>(transmission.sender)->GetAnnouncement();
    if (announcement.IsEmpty())
    {
        return;
    }
    const uint16_t prbs = transmission.block->prbs;
    const sidelink::Resource resource{
        CurrentSlot(),
        static_cast<uint8_t>(transmission.firstPrb / m_subchannelPrbs),
        static_cast<uint8_t>(prbs / m_subchannelPrbs)};
    const double perElementDb = ToDb(12.0 * prbs);
    ForEachNeighbour(*transmission.sender, [&](SlotNetDevice& radio) {
        auto& listener = static_cast<SidelinkNetDevice&>(radio);
        if (!listener.IsSensing() || IsSending(listener))
        {
            return;
        }
        const double rssDbm = GetRxPowerDbm(transmission.powerDbm, *transmission.sender, listener);
        const double snr = FromDb(rssDbm) / prbs / listener.GetNoisePerPrbMw();
        if (DecodesControl(transmission, listener, snr, true))
        {
            listener.Sense(resource, announcement, rssDbm - perElementDb);
        }
    });
}

} // namespace ns3
