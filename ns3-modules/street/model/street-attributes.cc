#include "street-propagation-loss-model.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(StreetPropagationLossModel);

TypeId
StreetPropagationLossModel::GetTypeId()
{
    using Self = StreetPropagationLossModel;
    static TypeId tid =
        TypeId("ns3::StreetPropagationLossModel")
            .SetParent<GeometricLossModel>()
            .SetGroupName("Street")
            .AddConstructor<Self>()
            .AddAttribute("Frequency",
                          "The carrier frequency in Hz.",
                          DoubleValue(4e9),
                          MakeDoubleAccessor(&Self::m_frequencyHz),
                          MakeDoubleChecker<double>(1e6))
            .AddAttribute(
                "MaxLoss",
                "The mean loss in dB, antennas included, beyond which a link has no signal.",
                DoubleValue(144),
                MakeDoubleAccessor(&Self::m_maxLossDb),
                MakeDoubleChecker<double>(0, 300))
            .AddAttribute("CornerLoss",
                          "The dB lost in the first 30 m past a corner: 20 urban, 30 residential.",
                          DoubleValue(20),
                          MakeDoubleAccessor(&Self::m_cornerLossDb),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("RoofShare",
                          "The share of the diffraction loss that remains for roofs below the "
                          "higher antenna.",
                          DoubleValue(0.55),
                          MakeDoubleAccessor(&Self::m_roofShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("RoofDoubt",
                          "From a mast of 10 m or more, the weight of the usual loss over roofs "
                          "against that of the roofs on the map.",
                          DoubleValue(0.7),
                          MakeDoubleAccessor(&Self::m_roofDoubt),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("FarExponent",
                          "The path-loss exponent beyond 100 m; more than 2 stands for clutter "
                          "that the map lacks.",
                          DoubleValue(2),
                          MakeDoubleAccessor(&Self::m_farExponent),
                          MakeDoubleChecker<double>(1.5, 6))
            .AddAttribute("FoliageShare",
                          "A factor on the loss in foliage.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_foliageShare),
                          MakeDoubleChecker<double>(0, 3))
            .AddAttribute("MastMapShare",
                          "The weight of the map in a mast's links, against log-distance.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_mastMapShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("MastExponent",
                          "The exponent of that log-distance.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Self::m_mastExponent),
                          MakeDoubleChecker<double>(0.5, 8))
            .AddAttribute("MastClutterLoss",
                          "Its loss in dB at 100 m, beyond that of free space.",
                          DoubleValue(15),
                          MakeDoubleAccessor(&Self::m_mastClutterLossDb),
                          MakeDoubleChecker<double>(-50, 100))
            .AddAttribute("AnchoredLoss",
                          "The mean loss in dB from which a link behind buildings is that of the "
                          "nearest points 4 m apart along its vehicles' lanes.",
                          DoubleValue(110),
                          MakeDoubleAccessor(&Self::m_anchoredLossDb),
                          MakeDoubleChecker<double>(0, 300))
            .AddAttribute("Shadowing",
                          "Whether to add shadowing.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_shadowing),
                          MakeBooleanChecker())
            .AddAttribute("LosSigma",
                          "The shadowing in dB between vehicles with no building between them.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Self::m_losSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("NlosSigma",
                          "The same behind a building.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&Self::m_nlosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("MastLosSigma",
                          "As LosSigma, with a mast at one end.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&Self::m_mastLosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("MastNlosSigma",
                          "As NlosSigma, with a mast at one end.",
                          DoubleValue(6),
                          MakeDoubleAccessor(&Self::m_mastNlosSigmaDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("DecorrelationDistance",
                          "The metres of travel that bring the correlation of shadowing between "
                          "vehicles down to 1/e.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Self::m_decorrelationM),
                          MakeDoubleChecker<double>(0.1))
            .AddAttribute("MastDecorrelationDistance",
                          "The same with a mast at one end.",
                          DoubleValue(42),
                          MakeDoubleAccessor(&Self::m_mastDecorrelationM),
                          MakeDoubleChecker<double>(0.1))
            .AddAttribute("FastFading",
                          "Whether each transmission fades.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_fastFading),
                          MakeBooleanChecker())
            .AddAttribute("LosFadingM",
                          "Nakagami's m on a clear link.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&Self::m_losFadingM),
                          MakeUintegerChecker<uint32_t>(1, 50))
            .AddAttribute("NlosFadingM",
                          "Nakagami's m on any other; 1 is Rayleigh.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&Self::m_nlosFadingM),
                          MakeUintegerChecker<uint32_t>(1, 50))
            .AddAttribute("CoherenceTime",
                          "How long a link keeps one draw of fast fading.",
                          TimeValue(MicroSeconds(500)),
                          MakeTimeAccessor(&Self::m_coherenceTime),
                          MakeTimeChecker(NanoSeconds(1)));
    return tid;
}

} // namespace ns3
