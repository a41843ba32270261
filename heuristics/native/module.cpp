#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/set.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "placement.hpp"
#include "searcher.hpp"

namespace evrp::alns {
namespace {

using TripTuple = std::tuple<int, int, std::vector<int>>;

template <class T>
T field(nb::handle object, const char* name) {
    return nb::cast<T>(object.attr(name));
}

template <class T>
std::vector<T> column(nb::handle object, const char* name) {
    return copy(field<Array<T>>(object, name));
}

Day read_day(nb::handle orders) {
    Day day{field<double>(orders, "weight"),
            column<int>(orders, "customers"),
            column<double>(orders, "demand"),
            {},
            {}};
    const auto opens = column<double>(orders, "opens"), closes = column<double>(orders, "closes"),
               service = column<double>(orders, "service");
    for (int node = 0; node < count(opens); ++node)
        day.stops.push_back({opens[node], closes[node], service[node]});
    return day;
}

Vehicle read_vehicle(nb::handle type, double distance_cost, bool reloads) {
    const double capacity = field<double>(type, "capacity");
    const bool has_battery = field<bool>(type, "has_battery");
    return {.count = field<int>(type, "count"),
            .load = {reloads ? kInfinity : capacity},
            .hold = capacity,
            .fixed_cost = field<double>(type, "fixed_cost"),
            .distance_cost = distance_cost,
            .has_battery = has_battery,
            .battery_capacity = field<double>(type, "battery_capacity"),
            .initial_charge = field<double>(type, "initial_charge"),
            .consumption = field<double>(type, "consumption"),
            .visits_stations = has_battery || reloads};
}

std::vector<Station> read_stations(nb::handle network) {
    const auto host = column<int>(network, "host");
    const auto is_decision = field<Array<bool>>(network, "is_decision"),
               reloads = field<Array<bool>>(network, "reloads");
    const auto opening_cost = column<double>(network, "opening_cost"),
               stop_time = column<double>(network, "stop_time"),
               reload_time = column<double>(network, "reload_time");
    const auto chargers = field<nb::tuple>(network, "chargers");
    std::vector<Station> stations;
    for (int index = 0; index < count(host); ++index) {
        stations.push_back({host[index],
                            is_decision.data()[index],
                            opening_cost[index],
                            nb::cast<nb::tuple>(chargers[index]).size() > 0,
                            reloads.data()[index],
                            stop_time[index],
                            stop_time[index] + reload_time[index],
                            {}});
    }
    for (const auto& site : field<std::vector<std::vector<int>>>(network, "sites")) {
        for (int station : site) {
            stations[station].rivals = site;
            std::erase(stations[station].rivals, station);
        }
    }
    return stations;
}

// Nothing if the time runs out.
std::optional<Problem> read_problem(nb::handle network, bool metric, bool symmetric,
                                    double time_per_energy,
                                    const std::vector<double>& distance_costs, double seconds,
                                    StopFlag flag) {
    Problem problem;
    problem.num_nodes = field<int>(network, "num_nodes");
    problem.first_station = field<int>(network, "first_station");
    for (nb::handle orders : network.attr("days")) problem.days.push_back(read_day(orders));
    problem.has_reloads = field<bool>(network, "has_reloads");
    for (nb::handle type : network.attr("vehicles")) {
        problem.vehicles.push_back(
            read_vehicle(type, distance_costs.at(problem.vehicles.size()), problem.has_reloads));
    }
    problem.stations = read_stations(network);
    problem.carrier_cost = column<double>(network, "carrier_cost");
    problem.max_vehicles = field<int>(network, "max_vehicles");
    problem.max_open = field<int>(network, "max_open");
    problem.time_per_energy = time_per_energy;
    problem.full_recharge = field<bool>(network, "full_recharge");
    problem.fleet_first = field<bool>(network, "fleet_first");
    problem.has_surcharges = field<bool>(network, "has_surcharges");
    problem.metric = metric;
    problem.symmetric = symmetric;
    const auto distance = field<Array<double>>(network, "distance"),
               time = field<Array<double>>(network, "time");
    if (!without_gil(
            [&] { return problem.prepare(distance.data(), time.data(), {seconds, flag.data()}); }))
        return std::nullopt;
    return problem;
}

std::vector<Trip> read_trips(const std::vector<TripTuple>& tuples) {
    std::vector<Trip> trips;
    for (const auto& [day, vehicle, visits] : tuples) trips.push_back({day, vehicle, visits});
    return trips;
}

std::vector<TripTuple> as_tuples(const std::vector<Trip>& trips) {
    std::vector<TripTuple> tuples;
    for (const Trip& trip : trips) tuples.emplace_back(trip.day, trip.vehicle, trip.visits);
    return tuples;
}

std::pair<int, double> as_pair(Rank rank) { return {rank.fleet, rank.cost}; }

void bind_problem(nb::module_& module) {
    nb::class_<Problem>(module, "Problem")
        .def_static("of", &read_problem)
        .def("rank",
             [](const Problem& self, const std::vector<TripTuple>& trips) {
                 return as_pair(self.rank(read_trips(trips)));
             })
        .def("length", &Problem::length)
        .def("place_stations",
             [](const Problem& self, int day, int vehicle, const std::vector<int>& customers,
                const std::vector<bool>& usable, double bound, double seconds,
                StopFlag flag) -> std::optional<std::vector<int>> {
                 const auto trip = without_gil([&] {
                     return place_stations(self, day, vehicle, customers, usable, bound,
                                           {seconds, flag.data()});
                 });
                 return trip ? std::optional(trip->visits) : std::nullopt;
             });
}

void bind_searcher(nb::module_& module) {
    using Released = nb::call_guard<nb::gil_scoped_release>;
    nb::class_<Searcher>(module, "Searcher")
        .def(
            "__init__",
            [](Searcher* self, const Problem& problem, std::set<std::string> enabled,
               std::uint64_t seed) {
                new (self) Searcher(problem, Settings(std::move(enabled)), seed);
            },
            nb::keep_alive<1, 2>())
        .def("construct",
             [](Searcher& self, double seconds, StopFlag flag) {
                 without_gil([&] { self.construct({seconds, flag.data()}); });
             })
        .def("run",
             [](Searcher& self, int iterations, double temperature, bool until_complete,
                double seconds, StopFlag flag) {
                 return without_gil([&] {
                     return self.run(iterations, temperature, until_complete,
                                     {seconds, flag.data()});
                 });
             })
        .def("shrink_fleet",
             [](Searcher& self, double seconds, StopFlag flag) {
                 without_gil([&] { self.shrink_fleet({seconds, flag.data()}); });
             })
        .def(
            "load",
            [](Searcher& self, const std::vector<TripTuple>& trips) {
                self.load(read_trips(trips));
            },
            Released())
        .def(
            "complete",
            [](Searcher& self, const std::vector<TripTuple>& trips, double seconds, StopFlag flag) {
                without_gil([&] { self.complete(read_trips(trips), {seconds, flag.data()}); });
            })
        .def("confine", &Searcher::confine)
        .def("current", [](const Searcher& self) { return as_tuples(self.plan().trips()); })
        .def("best", [](const Searcher& self) { return as_tuples(self.best()); })
        .def(
            "routes",
            [](const Searcher& self, int most) {
                std::vector<std::tuple<std::pair<int, double>, double, TripTuple>> routes;
                for (const auto& [trip, distance, plan] : self.log().best(most)) {
                    routes.emplace_back(as_pair(plan), distance,
                                        TripTuple(trip.day, trip.vehicle, trip.visits));
                }
                return routes;
            },
            Released())
        .def_prop_ro("best_rank", [](const Searcher& self) { return as_pair(self.best_rank()); })
        .def_prop_ro("missing", [](const Searcher& self) { return self.plan().missing(); })
        .def_prop_ro("is_feasible", [](const Searcher& self) { return self.plan().is_feasible(); })
        .def_prop_ro("fleet", [](const Searcher& self) { return self.plan().fleet_size(); });
}

}  // namespace
}  // namespace evrp::alns

NB_MODULE(_alns, module) {
    evrp::alns::bind_problem(module);
    evrp::alns::bind_searcher(module);
}
