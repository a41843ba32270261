// The pricer's arguments are Python dataclasses, read here by field name. See _kernels.pyi.
#include <nanobind/stl/vector.h>

#include <string>

#include "bindings/fields.hpp"
#include "pricing/label_index.hpp"
#include "pricing/labeler.hpp"
#include "pricing/open_shipments.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {
namespace {

Graph read_graph(nb::handle graph, int num_customer_nodes, int num_nodes) {
    Graph result{num_customer_nodes, {}, {}, field<std::vector<std::vector<int>>>(graph, "chains")};
    const nb::object table = graph.attr("stops");
    const std::vector<Stop> stops = read_stops(table);
    const auto customer = column<int>(graph, "customer_node"), visit = column<int>(table, "visit"),
               node = column<int>(table, "node");
    const auto serves = column<bool>(graph, "serves");
    for (std::size_t v = 0; v < stops.size(); ++v) {
        result.vertices.push_back({stops[v], customer[v], visit[v], serves[v]});
        result.load_adds_up &= !stops[v].reloads && stops[v].aboard == 0;
    }
    const auto indices = [&](const char* name) { return column<int>(graph, name); };
    const auto floats = [&](const char* name) { return column<double>(graph, name); };
    const auto tail = indices("tail"), head = indices("head"), chain = indices("chain");
    const auto distance = floats("distance"), cost = floats("cost"), time = floats("time"),
               energy = floats("energy"), first = floats("energy_to_first"),
               last = floats("energy_from_last");
    result.arcs.reserve(tail.size());
    for (std::size_t a = 0; a < tail.size(); ++a) {
        const int cell = node[tail[a]] * num_nodes + node[head[a]];
        const Chain leg{{distance[a], time[a], energy[a], cell}, first[a], last[a]};
        result.arcs.push_back({tail[a], head[a], chain[a], cost[a], leg});
        result.has_arc_costs |= cost[a] != 0;
    }
    return result;
}

nb::tuple to_python(RouteList&& routes) {
    return nb::make_tuple(to_numpy(std::move(routes.offsets)), to_numpy(std::move(routes.visits)),
                          to_numpy(std::move(routes.cost)));
}

nb::tuple to_python(Priced&& priced) {
    return nb::make_tuple(priced.finished, to_python(std::move(priced.routes)),
                          priced.min_reduced_cost, priced.forward_labels, priced.backward_labels,
                          priced.work);
}

nb::object paired(const VehicleClass& vehicle, nb::handle source, Array<bool> is_paired,
                  Array<double> least_time, std::size_t max_size, const Deadline& deadline) {
    const Graph graph = read_graph(source, vehicle.first_station, int(vehicle.num_nodes));
    const Pairing pairing{
        vehicle.stops,    view(is_paired),   column<int>(source.attr("stops"), "node"),
        view(least_time), vehicle.num_nodes, vehicle.capacity,
        max_size};
    auto found = without_gil([&] { return with_open_shipments(graph, pairing, deadline); });
    if (!found) return nb::none();
    return nb::make_tuple(to_numpy(std::move(found->vertex)), to_numpy(std::move(found->aboard)),
                          to_numpy(std::move(found->opens)), to_numpy(std::move(found->closes)),
                          to_numpy(std::move(found->arc)), to_numpy(std::move(found->tail)),
                          to_numpy(std::move(found->head)));
}

class Pricer {
public:
    Pricer(nb::handle graph, nb::handle visits, nb::dict parameters, nb::handle tables)
        : graph_(read_graph(graph, field<int>(visits, "first_station"),
                            field<int>(visits, "num_nodes"))) {
        const AnyModel model = make_model(read_parameters(parameters), read_tables(tables));
        labeler_ = std::visit([](const auto& any) { return make_labeler(any); }, model);
        if (is_mirrored(model)) graph_.mirror();
    }

    nb::tuple price(nb::handle call, nb::handle heuristic, double threshold, int max_routes,
                    const Deadline& deadline) {
        const PricingProblem problem = read_problem(call);
        const Heuristic cheap{
            field<int>(heuristic, "max_neighbours"), field<int>(heuristic, "max_parallel"),
            field<int>(heuristic, "max_per_bucket"), field<bool>(heuristic, "weak_dominance")};
        return to_python(without_gil(
            [&] { return labeler_->price(problem, cheap, threshold, max_routes, deadline); }));
    }

    nb::tuple price_orders(nb::handle call, double threshold, int max_routes, std::int64_t patience,
                           const Deadline& deadline) {
        const PricingProblem problem = read_problem(call);
        return to_python(without_gil([&] {
            return labeler_->price_orders(problem, threshold, max_routes, patience, deadline);
        }));
    }

    nb::object fix_arcs(nb::handle call, double gap, Array<std::uint64_t> branches,
                        Array<std::uint64_t> candidates, std::int64_t max_labels,
                        std::int64_t max_routes, const Deadline& deadline) {
        const PricingProblem problem = read_problem(call);
        const EnumerationRequest request{view(branches), view(candidates), max_labels, max_routes};
        auto [windows, routes] =
            without_gil([&] { return labeler_->fix_arcs(problem, gap, request, deadline); });
        if (!windows.finished) return nb::none();
        return nb::make_tuple(to_numpy(std::move(windows.earliest)),
                              to_numpy(std::move(windows.latest)),
                              routes ? nb::object(to_python(std::move(*routes))) : nb::none());
    }

private:
    PricingProblem read_problem(nb::handle call) const {
        const std::string main = field<const char*>(call, "main");
        double begin = field<double>(call, "main_begin"), end = field<double>(call, "main_end");
        if (graph_.is_mirrored && main == "time") begin = -std::exchange(end, -begin);
        return {.graph = graph_,
                .ng_sets = field<const NgSets&>(call, "ng_sets"),
                .cuts = field<const Rank1Cuts&>(call, "cuts"),
                .rule = {field<Surcharge*>(call, "surcharge"), field<double>(call, "weight")},
                .arcs = column<int>(call, "arcs"),
                .reduced_cost = column<double>(call, "reduced_cost"),
                .earliest = column<double>(call, "earliest"),
                .latest = column<double>(call, "latest"),
                .tracks_load = field<bool>(call, "tracks_load"),
                .counted = column<bool>(call, "counted"),
                .max_visits = field<int>(call, "max_visits"),
                .main = main == "time"   ? MainResource::kTime
                        : main == "load" ? MainResource::kLoad
                                         : MainResource::kVisits,
                .has_one_resource = field<bool>(call, "has_one_resource"),
                .main_begin = begin,
                .main_end = end,
                .midpoint = field<double>(call, "midpoint"),
                .num_buckets = field<int>(call, "num_buckets"),
                .max_labels = field<std::int64_t>(call, "max_labels"),
                .completion_bounds = field<bool>(call, "completion_bounds"),
                .partial_dominance = field<bool>(call, "partial_dominance"),
                .vectorised = field<bool>(call, "vectorised") && LabelIndex<1>::can_vectorise(),
                .parallel = field<bool>(call, "parallel")};
    }

    Graph graph_;
    std::unique_ptr<Labeler> labeler_;
};

}  // namespace

void bind_pricing(nb::module_& module) {
    nb::class_<NgSets>(module, "NgSets").def("__init__", [](NgSets* self, Array<bool> remembers) {
        new (self) NgSets(view(remembers), static_cast<int>(remembers.shape(0)));
    });
    module.def("with_open_shipments", &paired);
    module.attr("LARGEST_NG_SET") = NgSets::kLargest;
    nb::class_<Rank1Cuts>(module, "Rank1Cuts")
        .def("__init__", [](Rank1Cuts* self, Array<std::uint8_t> numerators, Array<bool> memory,
                            Array<std::uint8_t> denominators, Array<double> penalties) {
            new (self) Rank1Cuts(view(numerators), view(memory), view(denominators),
                                 view(penalties), static_cast<int>(numerators.shape(1)));
        });
    nb::class_<Pricer>(module, "Pricer")
        .def(nb::init<nb::handle, nb::handle, nb::dict, nb::handle>(), nb::keep_alive<1, 5>())
        .def("price", &Pricer::price)
        .def("price_orders", &Pricer::price_orders)
        .def("fix_arcs", &Pricer::fix_arcs);
}

}  // namespace evrp
