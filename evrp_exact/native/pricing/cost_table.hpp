// The least cost at each vertex up to each value of the main resource, for tests in constant time.
#pragma once

#include <algorithm>
#include <vector>

#include "pricing/problem.hpp"

namespace evrp {

// Values are grouped in slots, in the order in which this direction meets them.
template <bool kForward>
class CostTable {
public:
    void reset(const PricingProblem& problem) {
        num_vertices_ = problem.graph.vertices.size();
        num_slots_ = static_cast<int>(std::clamp(kCells / num_vertices_, kFewSlots, kManySlots));
        origin_ = kForward ? problem.main_begin : problem.main_end;
        scale_ = (kForward ? 1 : -1) * num_slots_ / (problem.main_end - problem.main_begin);
        min_cost_.assign(num_vertices_ * (num_slots_ + 1), kInfinity);
    }

    void add(int vertex, double value, double cost) {
        for (int slot = slot_of(value) + 1; slot <= num_slots_; ++slot) {
            double& least = min_cost_[slot * num_vertices_ + vertex];
            if (least <= cost) break;
            least = cost;
        }
    }

    // No entry up to this value is cheaper.
    double at_least(int vertex, double value) const {
        return min_cost_[(slot_of(value) + 1) * num_vertices_ + vertex];
    }

    // Some entry strictly before this value is as cheap.
    double at_most(int vertex, double value) const {
        return min_cost_[slot_of(value) * num_vertices_ + vertex];
    }

private:
    static constexpr std::size_t kCells = 1 << 14, kFewSlots = 8, kManySlots = 128;

    int slot_of(double value) const {
        return static_cast<int>(std::clamp((value - origin_) * scale_, 0.0, num_slots_ - 1.0));
    }

    std::size_t num_vertices_ = 0;
    int num_slots_ = 0;
    double origin_ = 0;
    double scale_ = 0;
    std::vector<double> min_cost_;  // by slot and vertex, over the slots before it
};

}  // namespace evrp
