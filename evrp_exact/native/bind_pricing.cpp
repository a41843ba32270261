// The pricer's arguments are Python dataclasses, read here by field name. See _kernels.pyi.
#include <nanobind/stl/string.h>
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

RouteGraph read_graph(nb::handle graph, nb::handle vehicle, nb::handle network) {
    RouteGraph result{field<int>(network, "first_station"),
                      {},
                      {},
                      field<std::vector<std::vector<int>>>(graph, "chains"),
                      field<double>(vehicle, "capacity"),
                      field<bool>(vehicle, "has_battery"),
                      field<bool>(network, "full_recharge"),
                      field<double>(vehicle, "battery_capacity"),
                      field<double>(vehicle, "initial_charge"),
                      field<double>(network, "time_per_energy")};
    const auto indices = [&](const char* name) { return array_field<int>(graph, name); };
    const auto floats = [&](const char* name) { return array_field<double>(graph, name); };

    const auto owner = indices("owner"), visit = indices("visit"), station = indices("station");
    const auto opens = floats("opens"), closes = floats("closes"), service = floats("service"),
               demand = floats("demand");
    const auto serves = array_field<bool>(graph, "serves");
    for (std::size_t v = 0; v < owner.size(); ++v) {
        result.vertices.push_back({owner[v],
                                   visit[v],
                                   serves[v],
                                   station[v] >= 0,
                                   {opens[v], closes[v], service[v]},
                                   demand[v]});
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
                          to_numpy(std::move(routes.distance)),
                          to_numpy(std::move(routes.reduced_cost)));
}

class Pricer {
public:
    Pricer(nb::handle graph, nb::handle vehicle, nb::handle network)
        : graph_(read_graph(graph, vehicle, network)), labeler_(make_labeler(graph_)) {}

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
                .main_begin = field<double>(call, "main_begin"),
                .main_end = field<double>(call, "main_end"),
                .midpoint = field<double>(call, "midpoint"),
                .num_buckets = field<int>(call, "num_buckets"),
                .most_labels = field<std::int64_t>(call, "most_labels"),
                .vectorised = field<bool>(call, "vectorised") && LabelIndex<1>::can_vectorise(),
                .parallel = field<bool>(call, "parallel")};
    }

    RouteGraph graph_;
    std::unique_ptr<Labeler> labeler_;
};

}  // namespace

void bind_pricing(nb::module_& module) {
    using namespace nb::literals;
    nb::class_<NgSets>(module, "NgSets").def("__init__", [](NgSets* self, Array<bool> remembers) {
        new (self) NgSets(view(remembers), static_cast<int>(remembers.shape(0)));
    });
    module.attr("LARGEST_NG_SET") = NgSets::kLargest;
    nb::class_<Rank1Cuts>(module, "Rank1Cuts")
        .def("__init__", [](Rank1Cuts* self, Array<std::uint8_t> numerators, Array<bool> memory,
                            Array<std::uint8_t> denominators, Array<double> penalties) {
            new (self) Rank1Cuts(view(numerators), view(memory), view(denominators),
                                 view(penalties), static_cast<int>(numerators.shape(1)));
        });
    nb::class_<Pricer>(module, "Pricer")
        .def(nb::init<nb::handle, nb::handle, nb::handle>())
        .def("price", &Pricer::price, "call"_a, "shortcuts"_a, "threshold"_a, "most_routes"_a,
             "seconds"_a, "flag"_a)
        .def("narrow", &Pricer::narrow, "call"_a, "gap"_a, "branches"_a, "candidates"_a,
             "most_labels"_a, "most_routes"_a, "seconds"_a, "flag"_a);
}

}  // namespace evrp
