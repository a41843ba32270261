// The pricer's entry points. A labeler keeps its memory from one call to the next.
#pragma once

#include <memory>
#include <optional>

#include "deadline.hpp"
#include "pricing/problem.hpp"

namespace evrp {

struct Fixing {
    ArcWindows windows;
    std::optional<RouteList> routes;  // all within the gap, if they were asked for and are few
};

class Labeler {
public:
    virtual ~Labeler() = default;

    // Up to `max_routes` varied routes with a reduced cost below `threshold`, the best included.
    virtual Priced price(const PricingProblem& problem, const Heuristic& heuristic,
                         double threshold, int max_routes, const Deadline& deadline) = 0;

    // The same under the problem's rule, among elementary routes. After `patience` labels it ends
    // once it has a find, and its least reduced cost is then minus infinity.
    virtual Priced price_orders(const PricingProblem& problem, double threshold, int max_routes,
                                std::int64_t patience, const Deadline& deadline) = 0;

    // Finds out where the routes with a reduced cost below `gap` can run.
    virtual Fixing fix_arcs(const PricingProblem& problem, double gap,
                            const EnumerationRequest& request, const Deadline& deadline) = 0;
};

template <RouteModel M>
std::unique_ptr<Labeler> make_labeler(const M& model);

}  // namespace evrp
