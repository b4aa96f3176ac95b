#pragma once

#include "models/route.hpp"

namespace fieldline {

/// The share of the way from `from` to `to` that is nearest to a point.
double nearestShare(Point from, Point to, Point point);

double distanceFromWay(Point from, Point to, Point point);

} // namespace fieldline
