// Does without SUMO or Python what a run does: one car drives away from a mast, sending as it goes.

#include "ns3/gemv-propagation-loss-model.h"
#include "ns3/packet-network.h"

#include <iostream>

using namespace ns3;

int
main()
{
    const auto loss = CreateObject<GemvPropagationLossModel>();
    const auto fleet = CreateObject<Fleet>(loss->GetEnvironment());
    PacketNetwork::Settings settings;
    settings.uplinkHz = 1;
    PacketNetwork network(fleet, loss, settings);
    network.AddBaseStation(fleet->AddBaseStation(0, 10, 5));

    for (int second = 0; second < 20; ++second)
    {
        const bridge::Course
            car{1, 100, 30.0 * second, 0, 30.0 * (second + 1), 0, 30, 0, 5, 1.75, 1.5, 1.6};
        fleet->SetCourses(&car, 1, Seconds(1));
        Simulator::Stop(Seconds(1));
        Simulator::Run();
    }
    network.Finish();
    for (const bridge::JourneyRow& journey : network.GetRecorder().TakeJourneys())
    {
        std::cout << journey.sentNs / 1e9 << " s: " << PacketRecorder::GetFateNames()[journey.fate]
                  << '\n';
    }
    Simulator::Destroy();
}
