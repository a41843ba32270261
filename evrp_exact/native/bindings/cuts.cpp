#include <nanobind/stl/vector.h>

#include "bindings/fields.hpp"
#include "cuts/separation.hpp"

namespace evrp {
namespace {

using namespace nb::literals;
using Ints = Array<int>;

void bind_coefficients(nb::module_& module) {
    module.def("flow_coefficients", [](Ints offsets, Ints customers, Array<std::uint8_t> tails,
                                       Array<std::uint8_t> heads) {
        return to_numpy(flow_coefficients({view(offsets), view(customers)}, tails.data(),
                                          heads.data(), tails.shape(1)));
    });
    module.def("arc_weights", [](Array<std::uint8_t> tails, Array<std::uint8_t> heads,
                                 Array<double> weights) {
        return to_numpy(arc_weights(tails.data(), heads.data(), view(weights), tails.shape(1)));
    });
    module.def("rank1_coefficients", [](Ints offsets, Ints customers, const Rank1Cuts& cuts) {
        return to_numpy(rank1_coefficients({view(offsets), view(customers)}, cuts));
    });
    module.def("dual_costs", [](Ints offsets, Ints customers, Array<double> arc_cost,
                                const Rank1Cuts& cuts) {
        const int size = static_cast<int>(arc_cost.shape(0));
        return to_numpy(without_gil([&] {
            return dual_costs({view(offsets), view(customers)}, arc_cost.data(), size, cuts);
        }));
    });
    module.def("are_ng_routes", [](Ints offsets, Ints customers, const NgSets& ng_sets) {
        return to_numpy(are_ng_routes({view(offsets), view(customers)}, ng_sets));
    });
}

auto capacity_sets(Ints customers, Array<double> flow, Array<double> demand,
                   Array<double> outsourced, double capacity, double min_violation,
                   const Deadline& deadline) {
    const int size = static_cast<int>(demand.size());
    const CapacityProblem problem{size,         view(customers),  view(flow),
                                  view(demand), view(outsourced), capacity};
    return without_gil([&] { return violated_capacity_sets(problem, min_violation, deadline); });
}

nb::list rank1_cuts(Ints offsets, Ints customers, Array<double> values, int num_customer_nodes,
                    int max_rows, int max_cuts, int max_per_customer, double min_violation,
                    const Deadline& deadline) {
    const Sequences routes{view(offsets), view(customers)};
    const Rank1Request request{num_customer_nodes, max_rows, max_cuts, max_per_customer,
                               min_violation};
    const auto separate = [&] {
        return violated_rank1_cuts(routes, view(values), request, deadline);
    };
    nb::list cuts;
    for (const auto& cut : without_gil(separate))
        cuts.append(nb::make_tuple(cut.customers, cut.numerators, cut.denominator, cut.memory));
    return cuts;
}

}  // namespace

void bind_cuts(nb::module_& module) {
    bind_coefficients(module);
    module.def("violated_capacity_sets", &capacity_sets);
    module.def("violated_rank1_cuts", &rank1_cuts, "offsets"_a, "customers"_a, "values"_a,
               "num_customer_nodes"_a, "max_rows"_a, "max_cuts"_a, "max_per_customer"_a,
               "min_violation"_a, "budget"_a);
}

}  // namespace evrp
