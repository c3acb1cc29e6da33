// What each MCS carries in one slot of a 20 MHz carrier, and the SINR that it needs.

#include "ns3/mcs-table.h"
#include "ns3/transport-block-size.h"

#include <iostream>

using namespace ns3::radio;

int
main()
{
    std::cout << "mcs,uu_bits,sidelink_bits,sinr_db_at_10_percent\n";
    for (uint8_t mcs = 0; mcs <= HIGHEST_MCS; ++mcs)
    {
        std::cout << +mcs << ',' << TransportBlockBits(mcs, UuResourceElements(51, 13, 12)) << ','
                  << TransportBlockBits(mcs, SidelinkResourceElements(mcs, 50, false)) << ','
                  << GetMcs(mcs).sinrAt10PercentDb << '\n';
    }
}
