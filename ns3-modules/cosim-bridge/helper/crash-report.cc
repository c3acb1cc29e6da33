#include "crash-report.h"

#include <array>
#include <csignal>
#include <execinfo.h>
#include <unistd.h>

namespace ns3::bridge
{
namespace
{
void
PrintStackAndEnd(int number)
{
    std::array<void*, 14> frames{};
    backtrace_symbols_fd(frames.data(), backtrace(frames.data(), frames.size()), STDERR_FILENO);
    raise(number);
}
} // namespace

void
ReportCrashes()
{
    // The first call loads a library, which a signal handler must not do.
    void* frame = nullptr;
    backtrace(&frame, 1);

    struct sigaction action = {};
    action.sa_handler = PrintStackAndEnd;
    action.sa_flags = SA_RESETHAND | SA_NODEFER | SA_ONSTACK;
    for (const int number : {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL})
    {
        sigaction(number, &action, nullptr);
    }
}

} // namespace ns3::bridge
