// ns-3's own runner takes one suite at a time, and a module may have several under any names.

#include "ns3/test.h"

#include <iostream>
#include <sstream>
#include <sys/wait.h>
#include <unistd.h>

namespace
{
int
Run(char* program, std::vector<std::string> options)
{
    std::vector<char*> arguments{program};
    for (std::string& option : options)
    {
        arguments.push_back(option.data());
    }
    arguments.push_back(nullptr);
    return ns3::TestRunner::Run(static_cast<int>(arguments.size()) - 1, arguments.data());
}
} // namespace

int
main(int argc, char* argv[])
{
    if (argc > 1)
    {
        return ns3::TestRunner::Run(argc, argv);
    }
    std::stringstream names;
    std::streambuf* const terminal = std::cout.rdbuf(names.rdbuf());
    Run(argv[0], {"--print-test-name-list"});
    std::cout.rdbuf(terminal);

    int suites = 0;
    int failures = 0;
    for (std::string name; std::getline(names, name); ++suites)
    {
        // A process each, as suites leave the simulator's globals changed.
        const pid_t child = fork();
        if (child == 0)
        {
            execl("/proc/self/exe", argv[0], ("--suite=" + name).c_str(), "--verbose", nullptr);
            _exit(1);
        }
        int status = 1;
        waitpid(child, &status, 0);
        failures += status != 0;
    }
    std::cout << failures << " of " << suites << " suites failed\n";
    return suites == 0 || failures > 0;
}
