#include <nanobind/nanobind.h>

namespace evrp {
void bind_route(nanobind::module_& module);
void bind_consecutive(nanobind::module_& module);
void bind_pricing(nanobind::module_& module);
void bind_cuts(nanobind::module_& module);
void bind_laws(nanobind::module_& module);
void bind_alns(nanobind::module_& module);
}  // namespace evrp

NB_MODULE(_kernels, module) {
    // A search that was stopped at the last moment may still hold kernels when Python exits.
    nanobind::set_leak_warnings(false);
    evrp::bind_route(module);
    evrp::bind_consecutive(module);
    evrp::bind_pricing(module);
    evrp::bind_cuts(module);
    evrp::bind_laws(module);
    evrp::bind_alns(module);
}
