#include "sdu-queue.h"

#include <algorithm>
#include <utility>

namespace ns3::radio
{

void
SduQueue::Lane::PopFront()
{
    bytes -= sdus.front()->unsentBytes + SUBHEADER_BYTES;
    sdus.pop_front();
}

void
SduQueue::Push(Ptr<Sdu> sdu)
{
    Lane& lane = m_lanes[static_cast<size_t>(sdu->trafficClass)];
    lane.bytes += sdu->unsentBytes + SUBHEADER_BYTES;
    auto behind = lane.sdus.end();
    while (behind != lane.sdus.begin() && (*std::prev(behind))->priority > sdu->priority &&
           !(*std::prev(behind))->begun)
    {
        --behind;
    }
    lane.expireInOrder = lane.sdus.empty() || (lane.expireInOrder && behind == lane.sdus.end() &&
                                               lane.sdus.back()->expiresAt <= sdu->expiresAt);
    lane.sdus.insert(behind, sdu);
}

const Sdu*
SduQueue::Peek(TrafficClass trafficClass) const
{
    const Lane& lane = m_lanes[static_cast<size_t>(trafficClass)];
    return lane.sdus.empty() ? nullptr : PeekPointer(lane.sdus.front());
}

Ptr<Sdu>
SduQueue::Remove(uint64_t uid)
{
    for (Lane& lane : m_lanes)
    {
        const auto place = std::ranges::find_if(lane.sdus, [uid](const Ptr<Sdu>& sdu) {
            return !sdu->begun && sdu->packet->GetUid() == uid;
        });
        if (place != lane.sdus.end())
        {
            const Ptr<Sdu> sdu = std::exchange(*place, nullptr);
            lane.bytes -= sdu->unsentBytes + SUBHEADER_BYTES;
            lane.sdus.erase(place);
            return sdu;
        }
    }
    return nullptr;
}

void
SduQueue::PutBack(const Segment& segment)
{
    Lane& lane = m_lanes[static_cast<size_t>(segment.sdu->trafficClass)];
    if (std::ranges::find(lane.sdus, segment.sdu) == lane.sdus.end())
    {
        lane.sdus.push_front(segment.sdu);
        lane.bytes += SUBHEADER_BYTES;
    }
    segment.sdu->unsentBytes += segment.bytes;
    lane.bytes += segment.bytes;
}

std::vector<Segment>
SduQueue::Take(uint32_t roomBytes)
{
    std::vector<Segment> segments;
    for (Lane& lane : m_lanes)
    {
        while (!lane.sdus.empty() && roomBytes > SUBHEADER_BYTES)
        {
            const Ptr<Sdu> sdu = lane.sdus.front();
            const uint32_t bytes = std::min(sdu->unsentBytes, roomBytes - SUBHEADER_BYTES);
            segments.push_back({sdu, bytes});
            roomBytes -= bytes + SUBHEADER_BYTES;
            sdu->begun = true;
            sdu->unsentBytes -= bytes;
            lane.bytes -= bytes;
            if (sdu->unsentBytes == 0)
            {
                lane.PopFront();
            }
        }
    }
    return segments;
}

std::vector<Ptr<Sdu>>
SduQueue::RemoveExpired(Time now)
{
    std::vector<Ptr<Sdu>> expired;
    for (Lane& lane : m_lanes)
    {
        auto next = lane.sdus.begin();
        // Or an overloaded link would spend its time on the first halves of packets.
        if (next != lane.sdus.end() && (*next)->begun && !(*next)->abandoned)
        {
            ++next;
        }
        while (next != lane.sdus.end())
        {
            if ((*next)->abandoned || (*next)->expiresAt <= now)
            {
                expired.push_back(*next);
                lane.bytes -= (*next)->unsentBytes + SUBHEADER_BYTES;
                next = lane.sdus.erase(next);
            }
            else
            {
                next = lane.expireInOrder ? lane.sdus.end() : std::next(next);
            }
        }
    }
    return expired;
}

std::vector<Ptr<Sdu>>
SduQueue::RemoveAll()
{
    std::vector<Ptr<Sdu>> all;
    for (Lane& lane : m_lanes)
    {
        all.insert(all.end(), lane.sdus.begin(), lane.sdus.end());
        lane = {};
    }
    return all;
}

} // namespace ns3::radio
