#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/fields.hpp"
#include "route/surcharge.hpp"
#include "searcher.hpp"

namespace evrp::alns {
namespace {

template <class T>
std::vector<T> copied(nb::handle object, const char* name) {
    const auto array = field<Array<T>>(object, name);
    return {array.data(), array.data() + array.size()};
}

const VehicleClass* kernel_of(nb::handle vehicle_class) {
    return field<const VehicleClass*>(vehicle_class, "kernel");
}

// `views` are those of kernel.py, for each of the network's classes. Nothing if the time runs out.
std::optional<Problem> read_problem(nb::handle network, nb::list views, bool metric, bool symmetric,
                                    const Deadline& deadline) {
    Problem problem{{},
                    {},
                    {},
                    copied<double>(network, "carrier_cost"),
                    field<int>(network, "max_vehicles"),
                    field<int>(network, "max_open"),
                    field<bool>(network, "fleet_first"),
                    metric,
                    symmetric};
    for (nb::handle orders : network.attr("days"))
        problem.days.push_back(
            {field<double>(orders, "weight"), copied<int>(orders, "customers"), {}});
    for (std::size_t k = 0; k < views.size(); ++k) {
        const nb::object own = views[k][0], exact = views[k][1], guide = views[k][2];
        const int day = field<int>(own, "day");
        problem.days[day].classes.push_back({kernel_of(own), kernel_of(exact), kernel_of(guide),
                                             kernel_of(views[k][3]),
                                             field<Surcharge*>(own, "surcharge")});
        if (day > 0) continue;
        const bool visits_stations = field<bool>(own, "visits_stations");
        problem.vehicles.push_back(
            {field<int>(own, "vehicle_type"), field<int>(own, "depot"),
             kernel_of(guide)->stops[kDepot], field<double>(views[k], "route_capacity"),
             field<double>(own, "capacity"), field<bool>(views[k], "has_labels"),
             visits_stations && !guide.is(exact), field<bool>(own, "has_curves"), visits_stations,
             field<bool>(own, "has_reloads"), read_parameters(guide.attr("parameters"))});
    }
    for (nb::handle type : network.attr("vehicle_types"))
        problem.types.push_back({field<int>(type, "count"), field<double>(type, "fixed_cost")});
    for (nb::handle depot : network.attr("depots"))
        problem.depots.push_back(
            {field<double>(depot, "opening_cost"), field<double>(depot, "capacity")});
    const auto is_decision = column<bool>(network, "is_decision");
    for (const double cost : column<double>(network, "opening_cost"))
        problem.stations.push_back({is_decision[problem.stations.size()], cost});
    for (const auto& site : field<std::vector<std::vector<int>>>(network, "sites")) {
        for (int station : site) std::erase(problem.stations[station].rivals = site, station);
    }
    if (!without_gil([&] { return problem.prepare(deadline); })) return std::nullopt;
    return problem;
}

// In Python, a route is the number of its class, its visits and, under consistency, its vehicle.
using Routes = std::vector<std::tuple<int, std::vector<int>, std::optional<int>>>;

std::vector<IndexedRoute> read_routes(const Problem& problem, const Routes& routes) {
    const int size = count(problem.vehicles);
    std::vector<IndexedRoute> read;
    for (const auto& [number, visits, vehicle] : routes)
        read.push_back({number / size, number % size, visits});
    return read;
}

Routes to_python(const Problem& problem, const std::vector<IndexedRoute>& routes) {
    Routes rows;
    for (const auto& [day, vehicle, visits] : routes)
        rows.emplace_back(day * count(problem.vehicles) + vehicle, visits, std::nullopt);
    return rows;
}

std::pair<int, double> as_pair(Rank rank) { return {rank.fleet, rank.cost}; }

void bind_searcher(nb::module_& module) {
    nb::class_<Searcher>(module, "Searcher")
        .def(
            "__init__",
            [](Searcher* self, const Problem& problem, nb::list enabled, std::uint64_t seed) {
                Settings settings;
                for (nb::handle name : enabled) settings.insert(nb::cast<const char*>(name));
                new (self) Searcher(problem, settings, seed);
            },
            nb::keep_alive<1, 2>())
        .def("construct", &Searcher::construct, Released())
        .def("run", &Searcher::run, Released())
        .def("shrink_fleet", &Searcher::shrink_fleet, Released())
        .def("use_depots", &Searcher::use_depots, Released())
        .def("shed_station", &Searcher::shed_station, Released())
        .def(
            "load",
            [](Searcher& self, const Routes& routes) {
                self.load(read_routes(self.problem(), routes));
            },
            Released())
        .def(
            "complete",
            [](Searcher& self, const Routes& routes, const Deadline& deadline) {
                self.complete(read_routes(self.problem(), routes), deadline);
            },
            Released())
        .def("confine", &Searcher::confine)
        .def("current",
             [](const Searcher& self) { return to_python(self.problem(), self.plan().routes()); })
        .def("best", [](const Searcher& self) { return to_python(self.problem(), self.best()); })
        .def(
            "routes",
            [](const Searcher& self, int most) {
                std::vector<std::pair<int, double>> ranks;
                std::vector<IndexedRoute> routes;
                for (auto& [route, cost, plan] : self.log().best(most)) {
                    ranks.push_back(as_pair(plan));
                    routes.push_back(std::move(route));
                }
                return std::pair(ranks, to_python(self.problem(), routes));
            },
            Released())
        .def_prop_ro("best_rank", [](const Searcher& self) { return as_pair(self.best_rank()); })
        .def_prop_ro("missing", [](const Searcher& self) { return self.plan().missing(); })
        .def_prop_ro("is_feasible", [](const Searcher& self) { return self.plan().is_feasible(); })
        .def_prop_ro("fleet", [](const Searcher& self) { return self.plan().fleet_size(); });
}

}  // namespace
}  // namespace evrp::alns

void evrp::bind_alns(nb::module_& module) {
    using namespace alns;
    nb::class_<Problem>(module, "Problem")
        .def_static("of", &read_problem, nb::keep_alive<0, 2>())
        .def("rank", [](const Problem& self, const Routes& routes) {
            return as_pair(self.rank(read_routes(self, routes)));
        });
    bind_searcher(module);
}
