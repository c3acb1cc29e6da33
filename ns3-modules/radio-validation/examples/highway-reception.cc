// Reception against distance on a highway, with and without sensing.

#include "ns3/command-line.h"
#include "ns3/highway-experiment.h"

#include <iostream>

int
main(int argc, char* argv[])
{
    uint32_t vehiclesPerKm = 50;
    ns3::CommandLine commandLine;
    commandLine.AddValue("vehiclesPerKm", "Over all six lanes", vehiclesPerKm);
    commandLine.Parse(argc, argv);

    const auto sensing = ns3::validation::MeasureHighwayReception(vehiclesPerKm, 4, true, 1);
    const auto random = ns3::validation::MeasureHighwayReception(vehiclesPerKm, 4, false, 1);
    std::cout << "up_to_m,sensing,random\n";
    for (size_t bin = 0; bin < sensing.size(); ++bin)
    {
        std::cout << 50 * (bin + 1) << ',' << sensing[bin] << ',' << random[bin] << '\n';
    }
}
