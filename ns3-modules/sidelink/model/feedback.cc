#include "feedback.h"

#include <algorithm>

namespace ns3::sidelink
{
namespace
{
struct Duty
{
    SidelinkNetDevice* terminal;
    bool sends;
    uint8_t priority;
};
} // namespace

std::vector<bool>
FindHeard(const std::vector<Feedback>& occasion,
          const std::function<bool(SidelinkNetDevice&)>& sendsOnTie)
{
    std::vector<Duty> duties;
    duties.reserve(2 * occasion.size());
    for (const Feedback& feedback : occasion)
    {
        duties.push_back({feedback.asker, false, feedback.used.priority});
        duties.push_back({feedback.answerer, true, feedback.used.priority});
    }
    std::ranges::sort(duties, {}, [](const Duty& duty) {
        return std::tuple(duty.terminal, duty.priority, duty.sends);
    });
    // Each terminal's first duty comes to stand for what it does.
    for (auto first = duties.begin(); first != duties.end();)
    {
        const auto end = std::find_if(first, duties.end(), [&](const Duty& duty) {
            return duty.terminal != first->terminal;
        });
        if (std::any_of(first, end, [&](const Duty& duty) {
                return duty.priority == first->priority && duty.sends != first->sends;
            }))
        {
            first->sends = sendsOnTie(*first->terminal);
        }
        first = end;
    }
    const auto sends = [&](SidelinkNetDevice* terminal) {
        return std::ranges::lower_bound(duties, terminal, {}, &Duty::terminal)->sends;
    };
    std::vector<bool> areHeard;
    areHeard.reserve(occasion.size());
    for (const Feedback& feedback : occasion)
    {
        areHeard.push_back(feedback.answerer && sends(feedback.answerer) && !sends(feedback.asker));
    }
    return areHeard;
}

} // namespace ns3::sidelink
