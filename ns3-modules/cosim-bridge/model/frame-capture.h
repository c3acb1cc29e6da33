#ifndef FRAME_CAPTURE_H
#define FRAME_CAPTURE_H

#include "frame-rows.h"

#include "ns3/station-header.h"

#include <vector>

namespace ns3::bridge
{

/**
 * Appends one frame as a pcapng packet block. The bridge writes the file around the blocks.
 *
 * Wireshark knows no sidelink, so the frame is Ethernet inside PPI: IP and UDP show with no set-up,
 * and a PPI field that stock Wireshark skips carries the rest. dissector.lua reads its
 * bytes.
 */
void AppendPcapngBlock(const radio::FrameRecord& frame,
                       const StationHeader& header,
                       const FrameRow& row,
                       std::vector<uint8_t>& blocks);

} // namespace ns3::bridge

#endif
