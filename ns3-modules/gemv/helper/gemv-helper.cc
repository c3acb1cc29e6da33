#include "gemv-helper.h"

#include "ns3/constant-position-mobility-model.h"

namespace ns3
{

gemv::Prism
GemvHelper::MakeBlock(double lowXM, double lowYM, double highXM, double highYM, double topM)
{
    const gemv::Ring outline{{lowXM, lowYM}, {highXM, lowYM}, {highXM, highYM}, {lowXM, highYM}};
    return {{outline}, 0, topM};
}

gemv::Prism
GemvHelper::MakePrism(const double* cornersM,
                      const uint32_t* ringSizes,
                      size_t rings,
                      double baseM,
                      double topM)
{
    gemv::Prism prism{std::vector<gemv::Ring>(rings), baseM, topM};
    for (size_t ring = 0; ring < rings; ++ring)
    {
        for (uint32_t corner = 0; corner < ringSizes[ring]; ++corner, cornersM += 2)
        {
            prism.rings[ring].push_back({cornersM[0], cornersM[1]});
        }
    }
    return prism;
}

Ptr<MobilityModel>
GemvHelper::AddFixedStation(Ptr<GemvEnvironment> environment,
                            const Vector& antenna,
                            const gemv::Station& station)
{
    const Ptr<MobilityModel> mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(antenna);
    environment->SetStation(mobility, station);
    return mobility;
}

} // namespace ns3
