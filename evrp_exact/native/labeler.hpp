// The pricer's entry points. A labeler keeps its memory from one call to the next.
#pragma once

#include <memory>
#include <optional>

#include "deadline.hpp"
#include "pricing_problem.hpp"

namespace evrp {

struct Narrowed {
    ArcWindows windows;
    std::optional<RouteList> routes;  // all within the gap, if they were asked for and are few
};

class Labeler {
public:
    virtual ~Labeler() = default;

    // Up to `most_routes` varied routes with a reduced cost below `threshold`, the best included.
    virtual Priced price(const PricingProblem& problem, const Shortcuts& shortcuts,
                         double threshold, int most_routes, const Deadline& deadline) = 0;

    // Finds out where the routes with a reduced cost below `gap` can run.
    virtual Narrowed narrow(const PricingProblem& problem, double gap,
                            const EnumerationRequest& request, const Deadline& deadline) = 0;
};

std::unique_ptr<Labeler> make_labeler(const RouteGraph& graph);

}  // namespace evrp
