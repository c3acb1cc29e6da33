#include "plane-geometry.h"

#include <algorithm>

namespace ns3::geometry
{

double
SignedAreaM2(const Ring& ring)
{
    double twiceArea = 0;
    for (size_t i = 2; i < ring.size(); ++i)
    {
        twiceArea += Cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
    }
    return twiceArea / 2;
}

Box
Prism::GetBox() const
{
    Box box{rings[0][0], rings[0][0]};
    for (const Point& corner : rings[0])
    {
        box.low = {std::min(box.low.x, corner.x), std::min(box.low.y, corner.y)};
        box.high = {std::max(box.high.x, corner.x), std::max(box.high.y, corner.y)};
    }
    return box;
}

double
Prism::GetAreaM2() const
{
    double areaM2 = std::abs(SignedAreaM2(rings[0]));
    for (size_t hole = 1; hole < rings.size(); ++hole)
    {
        areaM2 -= std::abs(SignedAreaM2(rings[hole]));
    }
    return areaM2;
}

bool
Prism::Contains(const Vector& point) const
{
    if (point.z < baseM || point.z >= topM)
    {
        return false;
    }
    bool inside = false;
    for (const Ring& ring : rings)
    {
        Point previous = ring.back() - Ground(point);
        for (const Point& corner : ring)
        {
            const Point current = corner - Ground(point);
            const bool rises = current.y > 0;
            inside ^= rises != (previous.y > 0) && rises == (Cross(previous, current) > 0);
            previous = current;
        }
    }
    return inside;
}

double
Prism::GetDistanceM(Point point) const
{
    double leastM2 = INFINITY;
    for (const Ring& ring : rings)
    {
        Point previous = ring.back();
        for (const Point& corner : ring)
        {
            const Point wall = corner - previous;
            const double share = Dot(point - previous, wall) / std::max(1e-12, Dot(wall, wall));
            const Point apart = point - previous - wall * std::clamp(share, 0.0, 1.0);
            leastM2 = std::min(leastM2, Dot(apart, apart));
            previous = corner;
        }
    }
    return std::sqrt(leastM2);
}

void
Prism::FindSpans(Point a, Point b, std::vector<Span>& spans) const
{
    // Even-odd rule along the whole line, so that holes and an end inside need no special case.
    static thread_local std::vector<double> crossings;
    crossings.clear();
    spans.clear();
    const Point along = b - a;
    for (const Ring& ring : rings)
    {
        Point previous = ring.back() - a;
        double previousSide = Cross(along, previous);
        for (const Point& corner : ring)
        {
            const Point current = corner - a;
            const double side = Cross(along, current);
            if ((side > 0) != (previousSide > 0))
            {
                crossings.push_back(Cross(previous, current) / (side - previousSide));
            }
            previous = current;
            previousSide = side;
        }
    }
    std::sort(crossings.begin(), crossings.end());
    for (size_t i = 0; i + 1 < crossings.size(); i += 2)
    {
        const Span span{std::max(crossings[i], 0.0), std::min(crossings[i + 1], 1.0)};
        if (span.from < span.to)
        {
            spans.push_back(span);
        }
    }
}

double
Prism::GetFractionInside(const Vector& a, const Vector& b) const
{
    if (std::min(a.z, b.z) >= topM || std::max(a.z, b.z) < baseM)
    {
        return 0;
    }
    Span level{0, 1};
    if (a.z != b.z)
    {
        const double atBase = (baseM - a.z) / (b.z - a.z);
        const double atTop = (topM - a.z) / (b.z - a.z);
        level = {std::min(atBase, atTop), std::max(atBase, atTop)};
    }
    static thread_local std::vector<Span> spans;
    FindSpans(Ground(a), Ground(b), spans);
    double inside = 0;
    for (const Span& span : spans)
    {
        inside += std::max(0.0, std::min(span.to, level.to) - std::max(span.from, level.from));
    }
    return inside;
}

} // namespace ns3::geometry
