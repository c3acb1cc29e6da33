#ifndef CELL_SELECTOR_H
#define CELL_SELECTOR_H

#include "ns3/nstime.h"

#include <optional>
#include <vector>

namespace ns3::uu
{

/// Decides from a terminal's measurements which cell should serve it, if any.
class CellSelector
{
  public:
    struct Settings
    {
        double filterWeight; ///< Of the newest measurement
        double hysteresisDb; ///< Event A3 of TS 38.331 5.5.4.4
        Time timeToTrigger;
        double attachSnrDb;
        double failureSnrDb;
        Time failureTime;
    };

    /**
     * @param snrsDb one measurement of each cell
     * @return the cell that should serve from now on
     */
    std::optional<size_t> Update(const std::vector<double>& snrsDb,
                                 Time now,
                                 const Settings& settings);

    /// Filtered; minus infinity without a serving cell.
    double GetServingSnrDb() const;

    /// The same for each cell that has been measured.
    std::vector<double> ListSnrsDb() const;

  private:
    struct Cell
    {
        double filteredSnrDb;
        std::optional<Time> betterSince;
    };

    void Choose(std::optional<size_t> cell);

    std::vector<Cell> m_cells;
    std::optional<size_t> m_serving;
    std::optional<Time> m_failingSince;
};

} // namespace ns3::uu

#endif
