// The pricer's arguments are Python dataclasses, read here by field name. See _kernels.pyi.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <string>

#include "arrays.hpp"
#include "label_index.hpp"
#include "labeler.hpp"

namespace evrp {
namespace {

template <class T>
T field(nb::handle object, const char* name) {
    return nb::cast<T>(object.attr(name));
}

// Refuses to convert, so the view lives as long as the object's own array.
template <class T>
std::span<const T> array_field(nb::handle object, const char* name) {
    return view(nb::cast<Array<T>>(object.attr(name), false));
}

// `weight` multiplies the surcharges.
Frontier read_frontier(nb::handle network, nb::handle vehicle, double depot_opens, double weight) {
    return {{field<double>(vehicle, "battery_capacity"), field<double>(vehicle, "initial_charge"),
             field<double>(network, "time_per_energy")},
            field<bool>(network, "full_recharge") ? Recharge::kFull : Recharge::kPartial,
            weight * field<double>(network, "depot_premium"),
            weight * field<double>(network, "time_cost"),
            depot_opens};
}

RouteGraph read_graph(nb::handle graph, nb::handle vehicle, nb::handle network, double weight,
                      bool needs_frontier) {
    RouteGraph result{.num_owners = field<int>(network, "first_station"),
                      .vertices = {},
                      .arcs = {},
                      .chains = field<std::vector<std::vector<int>>>(graph, "chains"),
                      .capacity = field<double>(vehicle, "capacity"),
                      .distance_cost = weight * field<double>(vehicle, "distance_cost"),
                      .has_reloads = field<bool>(network, "has_reloads"),
                      .has_battery = field<bool>(vehicle, "has_battery"),
                      .needs_frontier = needs_frontier,
                      .frontier = read_frontier(
                          network, vehicle, array_field<double>(graph, "opens")[kSource], weight)};
    const auto indices = [&](const char* name) { return array_field<int>(graph, name); };
    const auto floats = [&](const char* name) { return array_field<double>(graph, name); };

    const auto owner = indices("owner"), visit = indices("visit");
    const auto opens = floats("opens"), closes = floats("closes"), service = floats("service"),
               demand = floats("demand");
    const auto plug = floats("plug_time"), speed = floats("time_per_energy"),
               premium = floats("premium");
    const auto flags = [&](const char* name) { return array_field<bool>(graph, name); };
    const auto serves = flags("serves"), charges = flags("charges"), reloads = flags("reloads");
    for (std::size_t v = 0; v < owner.size(); ++v) {
        result.vertices.push_back({owner[v],
                                   visit[v],
                                   serves[v],
                                   charges[v],
                                   {opens[v], closes[v], service[v], plug[v]},
                                   demand[v],
                                   reloads[v],
                                   {speed[v], weight * premium[v]}});
    }

    const auto tail = indices("tail"), head = indices("head"), chain = indices("chain");
    const auto distance = floats("distance"), time = floats("time"),
               first = floats("distance_to_first"), last = floats("distance_from_last");
    const double rate = field<double>(vehicle, "consumption");
    result.arcs.reserve(tail.size());
    for (std::size_t a = 0; a < tail.size(); ++a) {
        result.arcs.push_back({tail[a],
                               head[a],
                               chain[a],
                               distance[a],
                               {time[a], rate * distance[a], rate * first[a], rate * last[a]}});
    }
    return result;
}

nb::tuple to_python(RouteList&& routes) {
    return nb::make_tuple(to_numpy(std::move(routes.offsets)), to_numpy(std::move(routes.visits)),
                          to_numpy(std::move(routes.cost)),
                          to_numpy(std::move(routes.reduced_cost)));
}

class Pricer {
public:
    Pricer(nb::handle graph, nb::handle vehicle, nb::handle network, double weight,
           bool needs_frontier, bool stops_clock)
        : graph_(read_graph(graph, vehicle, network, weight, needs_frontier)) {
        if (stops_clock) graph_.stop_clock();
        labeler_ = make_labeler(graph_);
    }

    nb::tuple price(nb::handle call, nb::handle shortcuts, double threshold, int most_routes,
                    double seconds, StopFlag flag) {
        const PricingProblem problem = read_problem(call);
        const Shortcuts cheap{
            field<int>(shortcuts, "most_neighbours"), field<int>(shortcuts, "most_parallel"),
            field<int>(shortcuts, "most_per_bucket"), field<bool>(shortcuts, "weak_dominance")};
        Priced priced = without_gil([&] {
            return labeler_->price(problem, cheap, threshold, most_routes, {seconds, flag.data()});
        });
        return nb::make_tuple(priced.finished, to_python(std::move(priced.routes)),
                              priced.least_reduced_cost, priced.forward_labels,
                              priced.backward_labels, priced.work);
    }

    nb::object narrow(nb::handle call, double gap, Array<std::uint64_t> branches,
                      Array<std::uint64_t> candidates, std::int64_t most_labels,
                      std::int64_t most_routes, double seconds, StopFlag flag) {
        const PricingProblem problem = read_problem(call);
        const EnumerationRequest request{view(branches), view(candidates), most_labels,
                                         most_routes};
        auto [windows, routes] = without_gil(
            [&] { return labeler_->narrow(problem, gap, request, {seconds, flag.data()}); });
        if (!windows.finished) return nb::none();
        return nb::make_tuple(to_numpy(std::move(windows.earliest)),
                              to_numpy(std::move(windows.latest)),
                              routes ? nb::object(to_python(std::move(*routes))) : nb::none());
    }

private:
    PricingProblem read_problem(nb::handle call) const {
        const auto main = field<std::string>(call, "main");
        return {.graph = graph_,
                .ng_sets = field<const NgSets&>(call, "ng_sets"),
                .cuts = field<const Rank1Cuts&>(call, "cuts"),
                .arcs = array_field<int>(call, "arcs"),
                .reduced_cost = array_field<double>(call, "reduced_cost"),
                .earliest = array_field<double>(call, "earliest"),
                .latest = array_field<double>(call, "latest"),
                .tracks_load = field<bool>(call, "tracks_load"),
                .counted = array_field<bool>(call, "counted"),
                .most_visits = field<int>(call, "most_visits"),
                .main = main == "time"   ? MainResource::kTime
                        : main == "load" ? MainResource::kLoad
                                         : MainResource::kVisits,
                .has_one_resource = field<bool>(call, "has_one_resource"),
                .main_begin = field<double>(call, "main_begin"),
                .main_end = field<double>(call, "main_end"),
                .midpoint = field<double>(call, "midpoint"),
                .num_buckets = field<int>(call, "num_buckets"),
                .most_labels = field<std::int64_t>(call, "most_labels"),
                .scouted = field<bool>(call, "scouted"),
                .vectorised = field<bool>(call, "vectorised") && LabelIndex<1>::can_vectorise(),
                .parallel = field<bool>(call, "parallel")};
    }

    RouteGraph graph_;
    std::unique_ptr<Labeler> labeler_;
};

using StopFields = std::tuple<double, double, double, double, double, double,
                              std::vector<std::pair<double, double>>, bool>;

double route_surcharge(nb::handle network, nb::handle vehicle, double depot_opens,
                       const std::vector<StopFields>& route) {
    std::vector<PlannedStop> stops;
    for (const auto& [time, energy, opens, closes, service, plug, rates, is_repeat] : route) {
        stops.push_back({time, energy, {opens, closes, service, plug}, {}, is_repeat});
        for (const auto& [speed, premium] : rates)
            stops.back().chargers.push_back({speed, premium});
    }
    return least_surcharge(read_frontier(network, vehicle, depot_opens, 1), stops);
}

}  // namespace

void bind_pricing(nb::module_& module) {
    using namespace nb::literals;
    nb::class_<NgSets>(module, "NgSets").def("__init__", [](NgSets* self, Array<bool> remembers) {
        new (self) NgSets(view(remembers), static_cast<int>(remembers.shape(0)));
    });
    module.def("least_surcharge", &route_surcharge);
    module.attr("LARGEST_NG_SET") = NgSets::kLargest;
    nb::class_<Rank1Cuts>(module, "Rank1Cuts")
        .def("__init__", [](Rank1Cuts* self, Array<std::uint8_t> numerators, Array<bool> memory,
                            Array<std::uint8_t> denominators, Array<double> penalties) {
            new (self) Rank1Cuts(view(numerators), view(memory), view(denominators),
                                 view(penalties), static_cast<int>(numerators.shape(1)));
        });
    nb::class_<Pricer>(module, "Pricer")
        .def(nb::init<nb::handle, nb::handle, nb::handle, double, bool, bool>())
        .def("price", &Pricer::price, "call"_a, "shortcuts"_a, "threshold"_a, "most_routes"_a,
             "seconds"_a, "flag"_a)
        .def("narrow", &Pricer::narrow, "call"_a, "gap"_a, "branches"_a, "candidates"_a,
             "most_labels"_a, "most_routes"_a, "seconds"_a, "flag"_a);
}

}  // namespace evrp
