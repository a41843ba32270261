#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "chains.hpp"

namespace evrp {

void bind_chains(nb::module_& module) {
    using namespace nb::literals;
    module.def(
        "find_chains",
        [](Array<double> distance, Array<double> time, int first_station, double battery_capacity,
           double consumption, double time_per_energy, bool full_recharge, Array<double> lacks,
           Array<double> needs, Array<int> origins, Array<int> targets, Array<double> spare_time,
           double seconds, StopFlag flag) -> nb::object {
            const ChainProblem problem{static_cast<int>(lacks.size()),
                                       first_station,
                                       view(distance),
                                       view(time),
                                       battery_capacity,
                                       consumption,
                                       time_per_energy,
                                       full_recharge,
                                       view(lacks),
                                       view(needs),
                                       view(origins),
                                       view(targets),
                                       view(spare_time)};
            auto arcs = without_gil([&] { return find_chains(problem, {seconds, flag.data()}); });
            if (!arcs) return nb::none();
            return nb::make_tuple(to_numpy(std::move(arcs->pair)),
                                  to_numpy(std::move(arcs->distance)),
                                  to_numpy(std::move(arcs->time)), to_numpy(std::move(arcs->chain)),
                                  to_numpy(std::move(arcs->distance_to_first)),
                                  to_numpy(std::move(arcs->distance_from_last)), arcs->chains);
        },
        "distance"_a, "time"_a, "first_station"_a, "battery_capacity"_a, "consumption"_a,
        "time_per_energy"_a, "full_recharge"_a, "lacks"_a, "needs"_a, "origins"_a, "targets"_a,
        "spare_time"_a, "seconds"_a, "flag"_a);
}

}  // namespace evrp
