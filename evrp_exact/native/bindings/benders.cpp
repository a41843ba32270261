#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "benders/master.hpp"
#include "benders/witness.hpp"
#include "bindings/fields.hpp"

namespace evrp {
namespace {

nb::tuple choose(Array<double> opening_cost, Array<int> site, int max_open, int num_days,
                 nb::list cuts, double cutoff, long patience, const Deadline& deadline) {
    BendersMaster master{view(opening_cost), view(site), max_open, num_days, {}};
    for (nb::handle cut : cuts) {
        const auto stations = column<int>(cut, "stations");
        master.cuts.push_back({field<int>(cut, "day"),
                               std::min(field<double>(cut, "bound"), 2 * cutoff),
                               {stations.begin(), stations.end()}});
    }
    const auto [stations, cost, is_best] =
        without_gil([&] { return choose_stations(master, cutoff, patience, deadline); });
    return nb::make_tuple(stations, cost, is_best);
}

}  // namespace

void bind_benders(nb::module_& module) {
    module.def("choose_stations", &choose);
    nb::class_<Witness>(module, "Witness")
        .def(nb::init<const VehicleClass&, const std::vector<std::vector<int>>&,
                      const std::vector<double>&, double>(),
             nb::keep_alive<1, 2>())
        .def("beats", [](Witness& self, double level,
                         Array<bool> usable) { return self.beats(level, view(usable)); })
        .def("harmless",
             [](Witness& self, double level, Array<bool> usable, const std::vector<int>& others,
                double damage, const Deadline& deadline) {
                 return without_gil(
                     [&] { return self.harmless(level, view(usable), others, damage, deadline); });
             });
}

}  // namespace evrp
