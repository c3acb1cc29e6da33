#ifndef CRASH_REPORT_H
#define CRASH_REPORT_H

namespace ns3::bridge
{

/// On an abort or a bad access, prints the libraries on the stack and ends the process at once.
void ReportCrashes();

} // namespace ns3::bridge

#endif
