#ifndef METHOD_SUITE_H
#define METHOD_SUITE_H

#include "ns3/simulator.h"
#include "ns3/test.h"

namespace ns3
{

/// A suite with a case for each listed method of `Cases`, since only a TestCase may assert.
template <typename Cases>
class MethodSuite : public TestSuite
{
  public:
    using Method = void (Cases::*)();

    MethodSuite(const std::string& name,
                std::initializer_list<std::pair<const char*, Method>> methods)
        : TestSuite(name, Type::UNIT)
    {
        for (const auto& [title, method] : methods)
        {
            AddTestCase(new Case(title, method));
        }
    }

  private:
    struct Case : Cases
    {
        Case(const char* title, Method chosen)
            : Cases(title),
              method(chosen)
        {
        }

        void DoRun() override
        {
            (this->*method)();
            Simulator::Destroy();
        }

        Method method;
    };
};

} // namespace ns3

#endif
