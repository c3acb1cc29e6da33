#ifndef FADING_FRAME_ERRORS_H
#define FADING_FRAME_ERRORS_H

namespace ns3::itsg5
{

/**
 * The frame error rate of a plain receiver in a fading channel, whatever the frame's length: Goubet
 * et al. (2015), as Sepulcre et al. (2021) tabulate it against the energy per bit.
 */
double FadingFrameErrorRate(double sinrDb, double dataRateMbps);

} // namespace ns3::itsg5

#endif
