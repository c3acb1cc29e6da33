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

    struct Measurement
    {
        size_t cell;
        double snrDb;
    };

    /**
     * @param measured in the order of the cells; one that is left out was not heard
     * @return the cell that should serve from now on
     */
    std::optional<size_t> Update(const std::vector<Measurement>& measured,
                                 size_t cellCount,
                                 Time now,
                                 const Settings& settings);

    /// Filtered; minus infinity without a serving cell.
    double GetServingSnrDb() const;

    /// The same for each cell that has been measured.
    std::vector<double> ListSnrsDb() const;

  private:
    struct Cell
    {
        size_t number;
        double filteredSnrDb;
        std::optional<Time> betterSince;
    };

    void Filter(const std::vector<Measurement>& measured, size_t cellCount, double weight);
    void Choose(std::optional<size_t> cell);

    std::vector<Cell> m_cells; ///< By number. In a large city most were never heard, and are absent
    size_t m_cellCount{0};
    std::optional<size_t> m_serving;
    double m_servingSnrDb{0};
    std::optional<Time> m_failingSince;
};

} // namespace ns3::uu

#endif
