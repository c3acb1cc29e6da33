#include "surroundings.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <numbers>

namespace ns3::its
{

Surroundings::Surroundings(Ptr<CityGeometry> city, Time step)
    : m_city(city),
      m_step(step)
{
}

void
Surroundings::Move(std::span<const bridge::Course> courses)
{
    m_start = Simulator::Now();
    const double stepS = m_step.GetSeconds();
    std::vector<Vehicle> moved;
    for (const bridge::Course& course : courses)
    {
        const Vehicle* known = Find(course.vehicle);
        const bridge::Course& before = known ? known->course : course;
        moved.push_back(
            {course,
             known ? known->enteredAt : m_start,
             (course.speedMps - before.speedMps) / stepS,
             std::remainder(course.headingRad - before.headingRad, 2 * std::numbers::pi) / stepS});
    }
    m_vehicles = std::move(moved);
    m_courses.assign(courses.begin(), courses.end());
}

const std::vector<Surroundings::Vehicle>&
Surroundings::GetVehicles() const
{
    return m_vehicles;
}

const Surroundings::Vehicle*
Surroundings::Find(int64_t vehicle) const
{
    const auto course = std::ranges::lower_bound(m_courses, vehicle, {}, &bridge::Course::vehicle);
    return course != m_courses.end() && course->vehicle == vehicle
               ? &m_vehicles[course - m_courses.begin()]
               : nullptr;
}

double
Surroundings::GetShare() const
{
    return static_cast<double>((Simulator::Now() - m_start).GetTimeStep()) / m_step.GetTimeStep();
}

Vector2D
Surroundings::GetPlaceM(const Vehicle& vehicle) const
{
    const double share = GetShare();
    const bridge::Course& course = vehicle.course;
    return {std::lerp(course.xM, course.nextXM, share), std::lerp(course.yM, course.nextYM, share)};
}

std::vector<const Surroundings::Vehicle*>
Surroundings::Sense(const bridge::SensorView& view) const
{
    std::vector<const Vehicle*> seen;
    for (const uint32_t place :
         bridge::Sense(view, m_courses.data(), m_courses.size(), GetShare(), m_city))
    {
        seen.push_back(&m_vehicles[place]);
    }
    return seen;
}

} // namespace ns3::its
