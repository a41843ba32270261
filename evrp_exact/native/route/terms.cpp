#include "route/terms.hpp"

namespace evrp {
namespace {

// The time from a full battery down to each room.
Curve from_the_top(const Curve& charger) {
    std::vector<Point> points;
    const Point full = charger.back();
    for (const Point& point : charger.points())
        points.push_back({full.x - point.x, full.y - point.y});
    std::ranges::reverse(points);
    return Curve(points);
}

}  // namespace

Terms::Terms(const Parameters& parameters, const Tables& tables)
    : WorkingTime(parameters),
      fastest(parameters),
      odometer(parameters),
      has_battery(parameters.at("has_battery") != 0),
      full_recharge(parameters.at("full_recharge") != 0),
      has_windows(parameters.at("has_windows") != 0),
      load_can_help(parameters.at("load_can_help") != 0),
      driving_cost(parameters.at("driving_cost")),
      energy_price(parameters.at("energy_price")),
      depot_premium(parameters.at("depot_premium")),
      opens(parameters.at("opens")),
      closes(parameters.at("closes")),
      last_change(parameters.at("last_change")),
      horizon(std::min(closes, parameters.at("horizon"))),
      max_regions(parameters.at("max_regions")),
      empty_energy(tables.empty_energy),
      energy_per_load(tables.energy_per_load),
      ahead{tables.traffic, tables.chargers},
      back{tables.traffic.mirrored(), {}} {
    for (const Curve& charger : tables.chargers) back.chargers.push_back(from_the_top(charger));
}

}  // namespace evrp
