#ifndef PYTHON_SELECTION_H
#define PYTHON_SELECTION_H

#include "sensed-facts.h"

namespace ns3
{
namespace selection
{
/// What Python fills in. A negative row leaves the choice to the standard.
struct Answer
{
    int64_t row{-1};
    int64_t subchannel{0};
    int64_t subchannels{0};
    int64_t mcs{-1};
    int64_t uses{0};
    int64_t reservesOn{0};
    double powerDbm{NAN};
};
} // namespace selection

/// Asks a function outside C++, which has the maps worked out only if it reads them.
class PythonSelection : public ResourceSelection
{
  public:
    static TypeId GetTypeId();

    /// The address of a void(const Facts*, Answer*), for all terminals.
    static void SetHandler(uintptr_t handler);

    /// The address of a void(Map, float*), which is for the handler to call.
    static uintptr_t GetFiller();

    std::optional<sidelink::Choice> Select(sidelink::SensingView& view) override;

    bool ReadsRssi() const override
    {
        return true;
    }
};

} // namespace ns3

#endif
