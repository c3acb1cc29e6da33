#include "geometry-helper.h"

#include "ns3/constant-position-mobility-model.h"

namespace ns3
{

geometry::Prism
GeometryHelper::MakeBlock(double lowXM, double lowYM, double highXM, double highYM, double topM)
{
    const geometry::Ring outline{{lowXM, lowYM},
                                 {highXM, lowYM},
                                 {highXM, highYM},
                                 {lowXM, highYM}};
    return {{outline}, 0, topM};
}

geometry::Prism
GeometryHelper::MakePrism(const double* cornersM,
                          const uint32_t* ringSizes,
                          size_t rings,
                          double baseM,
                          double topM)
{
    geometry::Prism prism{std::vector<geometry::Ring>(rings), baseM, topM};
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
GeometryHelper::AddFixedStation(Ptr<CityGeometry> environment,
                                const Vector& antenna,
                                const geometry::Station& station)
{
    const Ptr<MobilityModel> mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(antenna);
    environment->SetStation(mobility, station);
    return mobility;
}

} // namespace ns3
