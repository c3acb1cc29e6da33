#include "sdu-queue.h"

#include <algorithm>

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
    lane.expireInOrder =
        lane.sdus.empty() || (lane.expireInOrder && lane.sdus.back()->expiresAt <= sdu->expiresAt);
    lane.sdus.push_back(sdu);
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
