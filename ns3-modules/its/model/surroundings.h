#ifndef ITS_SURROUNDINGS_H
#define ITS_SURROUNDINGS_H

#include "ns3/sensor.h"

namespace ns3::its
{

/// How the vehicles truly move in the step that is under way, equipped or not.
class Surroundings
{
  public:
    struct Vehicle
    {
        bridge::Course course;
        Time enteredAt;
        double accelerationMps2; ///< These two are of the step before
        double yawRateRadps;     ///< To the left
    };

    Surroundings(Ptr<CityGeometry> city, Time step);

    /// They are sorted by vehicle.
    void Move(std::span<const bridge::Course> courses);

    const std::vector<Vehicle>& GetVehicles() const;

    /// Null if it is not there.
    const Vehicle* Find(int64_t vehicle) const;
    Vector2D GetPlaceM(const Vehicle& vehicle) const;

    /// What an ideal sensor sees.
    std::vector<const Vehicle*> Sense(const bridge::SensorView& view) const;

  private:
    double GetShare() const;

    Ptr<CityGeometry> m_city;
    Time m_step;
    Time m_start;
    std::vector<bridge::Course> m_courses;
    std::vector<Vehicle> m_vehicles;
};

} // namespace ns3::its

#endif
