#include "route/consecutive.hpp"

#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"

namespace evrp {

void bind_consecutive(nb::module_& module) {
    module.def(
        "might_serve_consecutively",
        [](const VehicleClass& vehicle, const std::vector<int>& members,
           const std::vector<int>& others, std::size_t max_labels, double seconds, StopFlag flag) {
            const auto search = [&](const auto& model) {
                return ConsecutiveService(model, vehicle, members, others)
                    .is_possible(max_labels, {seconds, flag.data()});
            };
            return without_gil([&] { return std::visit(search, vehicle.model); });
        });
}

}  // namespace evrp
