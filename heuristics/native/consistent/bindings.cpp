#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "annealer.hpp"
#include "bindings/fields.hpp"

namespace evrp::consistent {
namespace {

Class read_class(nb::handle vehicle, bool is_plain) {
    const auto of_orders = [&](const char* name) {
        return column<double>(vehicle.attr("orders"), name);
    };
    const auto opens = of_orders("opens"), closes = of_orders("closes"),
               service = of_orders("service"), demand = of_orders("demand"),
               amount = of_orders("amount");
    std::vector<Order> orders;
    for (std::size_t k = 0; k < opens.size(); ++k)
        orders.push_back({{opens[k], closes[k], service[k]}, demand[k], amount[k]});
    const auto* kernel = field<const VehicleClass*>(vehicle, "kernel");
    orders.resize(kernel->num_nodes);
    return {kernel,
            column<double>(vehicle, "cost").data(),
            column<double>(vehicle, "time").data(),
            std::move(orders),
            field<double>(vehicle, "weight"),
            field<double>(vehicle, "capacity"),
            field<bool>(vehicle, "unpaid_service") ? 0 : field<double>(vehicle, "time_cost"),
            is_plain};
}

// The arguments are those of consistent_problem.py.
void read_problem(Problem* self, nb::handle network, const std::vector<bool>& is_plain,
                  nb::list requests, double usual_load, double usual_time) {
    Problem& problem = *new (self) Problem{};
    problem.num_days = static_cast<int>(field<nb::tuple>(network, "days").size());
    for (nb::handle vehicle : network.attr("classes")) {
        problem.classes.push_back(read_class(vehicle, is_plain[problem.classes.size()]));
        if (field<int>(vehicle, "day") == 0)
            problem.profiles.push_back(
                {field<int>(vehicle, "vehicle_type"), field<int>(vehicle, "depot")});
    }
    problem.request_of.assign(field<int>(network, "num_nodes"), kNone);
    for (nb::handle request : requests) {
        const auto ends = field<std::vector<int>>(request, "ends");
        for (const int node : ends) problem.request_of[node] = std::ssize(problem.requests);
        problem.requests.push_back(
            {ends[0], ends.size() > 1 ? ends[1] : kNone, field<std::vector<int>>(request, "days"),
             field<double>(request, "size"), field<std::vector<int>>(request, "neighbours")});
    }
    for (nb::handle type : network.attr("vehicle_types"))
        problem.types.push_back({field<int>(type, "count"), field<double>(type, "fixed_cost")});
    for (nb::handle depot : network.attr("depots"))
        problem.depots.push_back(
            {field<double>(depot, "opening_cost"), field<double>(depot, "capacity")});
    problem.max_vehicles = field<int>(network, "max_vehicles");
    problem.fleet_first = field<bool>(network, "fleet_first");
    problem.spread = field<double>(network, "arrival_spread");
    problem.usual_load = usual_load, problem.usual_time = usual_time;
}

}  // namespace
}  // namespace evrp::consistent

void evrp::bind_consistent(nb::module_& module) {
    using namespace consistent;
    nb::class_<Problem>(module, "ConsistentProblem")
        .def("__init__", &read_problem, nb::keep_alive<1, 2>());
    nb::class_<Annealer>(module, "Annealer")
        .def(nb::init<const Problem&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("construct", &Annealer::construct, Released())
        .def("adopt", &Annealer::adopt, Released())
        .def("restart", &Annealer::restart, Released())
        .def("shrink_fleet", &Annealer::shrink_fleet, Released())
        .def("run", &Annealer::run, Released())
        .def("best", &Annealer::best)
        .def_prop_ro("best_rank", &Annealer::best_rank)
        .def_prop_ro("is_feasible", &Annealer::is_feasible)
        .def_prop_ro("fleet", &Annealer::fleet);
}
