// Lets the tests hold every route model to the laws in route/model.hpp. A path is given as rows of
// its class's stops, and a suffix ends with the depot's.
#include <nanobind/stl/vector.h>

#include <optional>

#include "bindings/fields.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {
namespace {

using Rows = std::vector<int>;

template <RouteModel M>
struct Probe {
    const M& model;
    const VehicleClass& vehicle;

    int node(int row) const {
        const auto has_row = [&](const Visit& visit) { return row < visit.end; };
        return std::ranges::find_if(vehicle.visits, has_row)->node;
    }

    // On leaving the last stop, or else on reaching `next`.
    std::optional<typename M::Forward> prefix(const Rows& rows, int next = kNone) const {
        auto state = model.start();
        int at = kDepot;
        for (const int row : rows) {
            if (!vehicle.drive(model, state, at, node(row))) return {};
            if (!(row == kDepot ? model.finish(state) : model.visit(state, vehicle.stops[row])))
                return {};
            at = node(row);
        }
        if (next != kNone && !vehicle.drive(model, state, at, node(next))) return {};
        return state;
    }

    // On reaching the first stop.
    std::optional<typename M::Backward> suffix(const Rows& rows) const {
        auto state = model.end();
        for (int k = std::ssize(rows) - 2; k >= 0; --k) {
            if (!vehicle.drive(model, state, node(rows[k]), node(rows[k + 1])) ||
                !model.visit(state, vehicle.stops[rows[k]]))
                return {};
        }
        return state;
    }

    double joined(const Rows& head, const Rows& tail) const {
        const auto first = prefix(head, tail.front());
        const auto second = suffix(tail);
        if (!first || !second || !M::joins(*first, *second)) return kInfinity;
        return M::extra_cost(*first) + M::extra_cost(*second) + M::joining_cost(*first, *second);
    }

    // Given that the arcs of `a` cost `lead` less.
    bool dominates(const auto& a, const auto& b, double lead) const {
        if (!a || !b) return false;
        const double saving = lead + (M::extra_cost(*b) - M::extra_cost(*a));
        return saving >= 0 && M::dominates(*a, *b, saving);
    }
};

}  // namespace

void bind_laws(nb::module_& module) {
    // Extra costs, or infinity: by a forward pass, by a join, and by a join in the relaxation.
    module.def("probe_route", [](const VehicleClass& vehicle, Rows head, const Rows& tail) {
        const auto probe = [&]<class M>(const M& model) {
            const double joined = Probe{model, vehicle}.joined(head, tail);
            const double relaxed = Probe{model.relaxation(), vehicle}.joined(head, tail);
            head.insert(head.end(), tail.begin(), tail.end());
            const auto whole = Probe{model, vehicle}.prefix(head);
            return nb::make_tuple(whole ? M::extra_cost(*whole) : kInfinity, joined, relaxed);
        };
        return std::visit(probe, vehicle.model);
    });
    module.def("probe_dominance",
               [](const VehicleClass& vehicle, Rows a, Rows b, bool forward, double lead) {
                   const auto probe = [&](const auto& model) {
                       const Probe p{model, vehicle};
                       return forward ? p.dominates(p.prefix(a), p.prefix(b), lead)
                                      : p.dominates(p.suffix(a), p.suffix(b), lead);
                   };
                   return std::visit(probe, vehicle.model);
               });
    module.attr("NUM_MODELS") = std::variant_size_v<AnyModel>;
    module.def("model_number", [](const VehicleClass& vehicle) { return vehicle.model.index(); });
}

}  // namespace evrp
