#include <nanobind/nanobind.h>

namespace evrp {
void bind_chains(nanobind::module_& module);
}  // namespace evrp

NB_MODULE(_kernels, module) {
    evrp::bind_chains(module);
}
