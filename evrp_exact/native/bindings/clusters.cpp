#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/fields.hpp"
#include "clusters/cluster_search.hpp"
#include "clusters/cluster_tours.hpp"

namespace evrp {
namespace {

void read_table(SetTable* self, nb::list resources, std::vector<double> demand, double capacity) {
    std::vector<Resource> read;
    for (const nb::handle resource : resources) {
        const auto floats = [&](const char* name) {
            const auto values = column<double>(resource, name);
            return std::vector<float>(values.begin(), values.end());
        };
        read.push_back({floats("arc"), floats("opens"), floats("closes"), floats("service")});
    }
    new (self) SetTable(std::move(read), std::move(demand), capacity);
}

void read_search(ClusterSearch* self, nb::tuple tables, const std::vector<double>& weights,
                 const std::vector<std::vector<int>>& positions) {
    std::vector<ClusterDay> days;
    for (std::size_t day = 0; day < weights.size(); ++day)
        days.push_back({nb::cast<const SetTable*>(tables[day]), weights[day], positions[day]});
    new (self) ClusterSearch(std::move(days));
}

nb::tuple find(nb::handle source, auto&& search) {
    using Pairs = std::vector<std::pair<int, int>>;
    const ClusterProblem problem{
        field<double>(source, "constant"),  column<double>(source, "prices"),
        field<Pairs>(source, "together"),   field<Pairs>(source, "apart"),
        field<double>(source, "threshold"), field<std::size_t>(source, "max_clusters")};
    const FoundClusters found = without_gil([&] { return search(problem); });
    const std::vector<std::pair<double, Cluster>> best(found.best.begin(), found.best.end());
    return nb::make_tuple(best, found.is_complete, found.pruned);
}

nb::object tours(nb::list orders, double spread, double below, double max_bytes,
                 const Deadline& deadline) {
    std::vector<ClusterOrders> days;
    for (const nb::handle day : orders) {
        days.push_back({field<const VehicleClass*>(day, "vehicle"), field<double>(day, "weight"),
                        field<double>(day, "wage"), field<std::vector<int>>(day, "customers")});
    }
    const auto found =
        without_gil([&] { return best_tours(days, spread, below, max_bytes, deadline); });
    return found ? nb::object(nb::make_tuple(found->cost, found->tours, found->pruned))
                 : nb::none();
}

}  // namespace

void bind_clusters(nb::module_& module) {
    nb::class_<SetTable>(module, "SetTable")
        .def("__init__", &read_table)
        .def("__len__", &SetTable::size)
        .def("grow", &SetTable::grow, Released())
        .def_prop_ro("is_complete", &SetTable::is_complete)
        .def_prop_ro("bytes", &SetTable::bytes)
        .def_ro_static("MAX_CUSTOMERS", &SetTable::kMaxCustomers);
    nb::class_<ClusterSearch>(module, "ClusterSearch")
        .def("__init__", &read_search, nb::keep_alive<1, 2>())
        .def("cost", &ClusterSearch::cost)
        .def("pass_over", &ClusterSearch::pass_over)
        .def("improve",
             [](const ClusterSearch& self, nb::handle problem, const std::vector<Cluster>& starts,
                const Deadline& deadline) {
                 return find(problem, [&](auto& p) { return self.improve(p, starts, deadline); });
             })
        .def("search", [](ClusterSearch& self, nb::handle problem, std::int64_t patience,
                          bool is_bounded, const Deadline& deadline) {
            return find(problem,
                        [&](auto& p) { return self.search(p, patience, is_bounded, deadline); });
        });
    module.def("best_tours", &tours);
}

}  // namespace evrp
