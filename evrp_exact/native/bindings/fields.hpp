// Python objects, read by field name. See _kernels.pyi.
#pragma once

#include "bindings/arrays.hpp"
#include "route/terms.hpp"

namespace evrp {

template <class T>
T field(nb::handle object, const char* name) {
    return nb::cast<T>(object.attr(name));
}

// Refuses to convert, so the view lives as long as the object's own array.
template <class T>
std::span<const T> column(nb::handle object, const char* name) {
    return view(nb::cast<Array<T>>(object.attr(name), false));
}

Parameters read_parameters(nb::dict parameters);
// From a class's `tables`, which must outlive them.
Tables read_tables(nb::handle tables);
std::vector<Stop> read_stops(nb::handle stops);

using Binder = void(nb::module_& module);
Binder bind_route, bind_pricing, bind_cuts, bind_benders, bind_clusters, bind_laws, bind_alns,
    bind_consistent;

}  // namespace evrp
