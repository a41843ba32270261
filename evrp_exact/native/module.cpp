#include <nanobind/nanobind.h>

namespace evrp {
void bind_chains(nanobind::module_& module);
void bind_pricing(nanobind::module_& module);
void bind_cuts(nanobind::module_& module);
}  // namespace evrp

NB_MODULE(_kernels, module) {
    evrp::bind_chains(module);
    evrp::bind_pricing(module);
    evrp::bind_cuts(module);
}
