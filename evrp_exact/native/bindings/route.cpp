#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "bindings/fields.hpp"
#include "route/chains.hpp"
#include "route/consecutive.hpp"
#include "route/placement.hpp"
#include "route/surcharge.hpp"

namespace evrp {

Parameters read_parameters(nb::dict parameters) {
    Parameters values;
    for (const auto [name, value] : parameters)
        values[nb::cast<const char*>(name)] = nb::cast<double>(value);
    return values;
}

Tables read_tables(nb::handle source) {
    Tables tables;
    if (const nb::object traffic = source.attr("traffic"); !traffic.is_none()) {
        std::vector<Period> periods;
        auto bounds = field<std::vector<double>>(traffic, "starts");
        bounds.front() = -kInfinity;
        bounds.push_back(kInfinity);
        for (const nb::handle factor : traffic.attr("factors")) {
            Period period{bounds[periods.size()], bounds[periods.size() + 1], 0, nullptr};
            if (!nb::try_cast(factor, period.factor, false))
                period.factors = nb::cast<Array<double>>(factor, false).data();
            periods.push_back(period);
        }
        tables.traffic = {column<double>(traffic, "plain").data(), periods};
    }
    if (const nb::object load_consumption = source.attr("load_consumption");
        !load_consumption.is_none()) {
        tables.empty_energy = column<double>(load_consumption, "empty").data();
        tables.energy_per_load = column<double>(load_consumption, "per_load").data();
    }
    for (const nb::handle curve : source.attr("chargers")) {
        std::vector<Point> points;
        for (const nb::handle point : curve)
            points.push_back({nb::cast<double>(point[0]), nb::cast<double>(point[1])});
        tables.chargers.emplace_back(points);
    }
    return tables;
}

std::vector<Stop> read_stops(nb::handle stops) {
    const auto floats = [&](const char* name) { return column<double>(stops, name); };
    const auto opens = floats("opens"), closes = floats("closes"), service = floats("service"),
               demand = floats("demand"), plug_time = floats("plug_time"),
               rate = floats("time_per_energy"), premium = floats("premium"),
               amount = floats("amount"), aboard = floats("aboard");
    const auto charges = column<bool>(stops, "charges"), reloads = column<bool>(stops, "reloads"),
               is_pickup = column<bool>(stops, "is_pickup");
    const auto customer = column<int>(stops, "customer"), charger = column<int>(stops, "charger"),
               partner = column<int>(stops, "partner");
    std::vector<Stop> result;
    for (std::size_t k = 0; k < opens.size(); ++k) {
        result.push_back({{opens[k], closes[k], service[k]},
                          demand[k],
                          plug_time[k],
                          {rate[k], premium[k]},
                          charges[k],
                          reloads[k],
                          customer[k] != kNone,
                          is_pickup[k],
                          charger[k],
                          partner[k],
                          amount[k],
                          aboard[k]});
    }
    return result;
}

namespace {

// `matrices` has those of distance, cost, time and energy, which may be None, and then each road's.
void read_class(VehicleClass* self, nb::handle source, nb::tuple matrices, nb::handle tables) {
    const auto matrix = [&](std::size_t k) {
        return matrices[k].is_none() ? nullptr : nb::cast<Array<double>>(matrices[k], false).data();
    };
    const nb::object visits = source.attr("visits"), stops = source.attr("stops");
    new (self)
        VehicleClass{make_model(read_parameters(source.attr("parameters")), read_tables(tables)),
                     field<std::size_t>(visits, "num_nodes"),
                     field<int>(visits, "first_station"),
                     field<bool>(source, "is_metric"),
                     matrix(0),
                     matrix(1),
                     matrix(2),
                     matrix(3),
                     {},
                     read_stops(stops)};
    self->capacity = field<double>(source, "capacity");
    self->has_shipments = std::ranges::any_of(self->stops, &Stop::is_pickup);
    if ((self->is_mirrored = is_mirrored(self->model))) {
        for (Stay& stay : self->stops) stay = stay.mirrored();
    }
    for (std::size_t k = 4; k < matrices.size(); k += 3)
        self->roads.push_back({matrix(k), matrix(k + 1), matrix(k + 2)});
    const auto node = column<int>(visits, "node"), customer = column<int>(visits, "customer"),
               station = column<int>(visits, "station"), visit = column<int>(stops, "visit");
    for (int k = 0, begin = 0, end = 0; k < std::ssize(node); ++k, begin = end) {
        while (end < std::ssize(visit) && visit[end] == k) ++end;
        self->visits.push_back({node[k], customer[k], station[k], begin, end});
    }
}

nb::object chains(const VehicleClass& vehicle, nb::handle problem, const Deadline& deadline) {
    const ChainProblem read{vehicle,
                            field<double>(problem, "battery_capacity"),
                            field<double>(problem, "time_per_energy"),
                            field<bool>(problem, "full_recharge"),
                            column<double>(problem, "lacks"),
                            column<double>(problem, "needs"),
                            column<bool>(problem, "origin_charges"),
                            column<bool>(problem, "target_charges"),
                            column<int>(problem, "origins"),
                            column<int>(problem, "targets"),
                            column<double>(problem, "spare_time")};
    auto arcs = without_gil([&] { return find_chains(read, deadline); });
    if (!arcs) return nb::none();
    return nb::make_tuple(to_numpy(std::move(arcs->pair)), to_numpy(std::move(arcs->chain)),
                          to_numpy(std::move(arcs->figures)), arcs->chains);
}

auto place(const VehicleClass& vehicle, const std::vector<int>& customers, Array<bool> usable,
           double bound, const Deadline& deadline) {
    nb::gil_scoped_release release;
    return place_stations(vehicle, customers, view(usable), bound,
                          [&] { return deadline.passed(); });
}

bool might_serve_consecutively(const VehicleClass& vehicle, const std::vector<int>& members,
                               const std::vector<int>& others, std::size_t max_labels,
                               const Deadline& deadline) {
    const auto search = [&](const auto& model) {
        return ConsecutiveService(model, vehicle, members, others)
            .is_possible(max_labels, deadline);
    };
    return std::visit(search, vehicle.model);
}

}  // namespace

void bind_route(nb::module_& module) {
    nb::class_<Surcharge>(module, "Surcharge")
        .def(nb::init<Surcharge::Rule, std::size_t>())
        .def("__call__",
             [](Surcharge& self, const std::vector<int>& customers) { return self(customers); });
    nb::class_<VehicleClass>(module, "VehicleClass")
        .def("__init__", &read_class, nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
        .def_prop_ro("is_bidirectional",
                     [](const VehicleClass& self) {
                         return std::visit(
                             [](const auto& model) { return model.is_bidirectional(); },
                             self.model);
                     })
        .def_prop_ro("has_resources_only",
                     [](const VehicleClass& self) {
                         return std::visit([]<class M>(const M&) { return ResourcesOnly<M>; },
                                           self.model);
                     })
        .def("route_cost", [](const VehicleClass& self,
                              const std::vector<int>& visits) { return route_cost(self, visits); })
        .def("place_stations", &place)
        .def("might_serve_consecutively", &might_serve_consecutively, Released())
        .def("find_chains", &chains);
}

}  // namespace evrp
