#include "bindings/fields.hpp"

NB_MODULE(_kernels, module) {
    using namespace evrp;
    // A search that was stopped at the last moment may still hold kernels when Python exits.
    nb::set_leak_warnings(false);
    // Where a kernel takes a Deadline, Python passes its Budget.
    nb::class_<Deadline>(module, "Deadline").def("__init__", [](Deadline* self, nb::handle budget) {
        new (self) Deadline(field<double>(budget, "remaining"),
                            column<std::uint8_t>(budget, "flag").data());
    });
    nb::implicitly_convertible<nb::handle, Deadline>();
    for (const auto bind : {bind_route, bind_pricing, bind_cuts, bind_benders, bind_clusters,
                            bind_laws, bind_alns, bind_consistent})
        bind(module);
}
