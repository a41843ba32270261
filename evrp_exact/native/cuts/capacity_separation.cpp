// Grows a set from each customer along the heaviest flow, and polishes the promising ones.
#include <algorithm>
#include <cmath>
#include <map>

#include "cuts/separation.hpp"

namespace evrp {
namespace {

class CustomerSet {
public:
    explicit CustomerSet(const CapacityProblem& problem)
        : p_(&problem),
          inside_(problem.num_customer_nodes),
          attachment_(problem.num_customer_nodes) {}

    bool contains(int customer) const { return inside_[customer] != 0; }
    int size() const { return size_; }
    double demand() const { return demand_; }

    // By how much the flow into the set changes if the customer joins or leaves it.
    double entering_change(int customer) const {
        return sign(customer) * (1 - p_->outsourced[customer] - attachment_[customer]);
    }

    void toggle(int customer) {
        const int step = sign(customer);
        entering_ += entering_change(customer);
        demand_ += step * p_->demand[customer];
        size_ += step;
        inside_[customer] = step > 0;
        const double* flow = &p_->flow[std::size_t(customer) * p_->num_customer_nodes];
        for (int other = 0; other < p_->num_customer_nodes; ++other)
            attachment_[other] += step * flow[other];
        if (p_->outsourced[customer] > 0) {
            step > 0 ? outsourced_.push_back(customer) : void(std::erase(outsourced_, customer));
        }
    }

    // The violation, after toggling one customer if one is given.
    double violation(int toggled = kNone) const {
        const bool toggles = toggled != kNone;
        const double demand = demand_ + (toggles ? sign(toggled) * p_->demand[toggled] : 0);
        const double routes = std::ceil(demand / p_->capacity - 1e-9);
        const double rest = demand - (routes - 1) * p_->capacity;
        const auto relief = [&](int c) {
            return p_->outsourced[c] * std::min(1.0, p_->demand[c] / rest);
        };
        double supply =
            entering_ + (toggles ? entering_change(toggled) + sign(toggled) * relief(toggled) : 0);
        for (const int customer : outsourced_) supply += relief(customer);
        return routes - supply;
    }

    std::vector<int> members() const {
        std::vector<int> found;
        std::ranges::copy_if(p_->customers, std::back_inserter(found),
                             [&](int c) { return contains(c); });
        return found;
    }

private:
    int sign(int customer) const { return contains(customer) ? -1 : 1; }

    const CapacityProblem* p_;
    std::vector<char> inside_;
    std::vector<double> attachment_;
    std::vector<int> outsourced_;
    double entering_ = 0;
    double demand_ = 0;
    int size_ = 0;
};

// A short tabu search over single changes. Returns the most violated set that it meets.
CustomerSet polished(const CapacityProblem& problem, CustomerSet set) {
    constexpr int kSteps = 8;
    CustomerSet best = set;
    std::vector<char> tabu(problem.num_customer_nodes);
    for (int step = 0; step < kSteps; ++step) {
        int choice = kNone;
        double most = -1;
        for (const int customer : problem.customers) {
            if (tabu[customer] || (set.size() <= 2 && set.contains(customer))) continue;
            if (!set.contains(customer) && set.entering_change(customer) > 0.999) continue;
            const double violation = set.violation(customer);
            if (violation > most) most = violation, choice = customer;
        }
        if (choice == kNone) break;
        set.toggle(choice);
        tabu[choice] = 1;
        if (most > best.violation() + 1e-6) best = set;
    }
    return best;
}

}  // namespace

std::vector<std::vector<int>> violated_capacity_sets(const CapacityProblem& problem,
                                                     double min_violation,
                                                     const Deadline& deadline) {
    constexpr double kPromising = -0.4;
    std::map<std::vector<int>, double> found;
    for (const int seed : problem.customers) {
        if (deadline.passed()) break;
        CustomerSet set(problem);
        std::map<int, CustomerSet> best_by_routes;
        for (int next = seed; next != kNone;) {
            set.toggle(next);
            if (set.size() > 1 && set.violation() > kPromising) {
                const int routes = static_cast<int>(set.demand() / problem.capacity);
                const auto [best, is_new] = best_by_routes.try_emplace(routes, set);
                if (!is_new && set.violation() > best->second.violation() + 1e-6)
                    best->second = set;
            }
            next = kNone;
            double least = 2;
            for (const int customer : problem.customers) {
                if (set.contains(customer) || problem.outsourced[customer] > 0.999) continue;
                const double change = set.entering_change(customer) + problem.outsourced[customer] -
                                      0.1 * problem.demand[customer] / problem.capacity;
                if (change < least) least = change, next = customer;
            }
        }
        for (const auto& [routes, start] : best_by_routes) {
            const CustomerSet best = polished(problem, start);
            if (best.violation() > min_violation) found.emplace(best.members(), best.violation());
        }
    }
    std::vector<std::vector<int>> sets;
    for (const auto& [members, violation] : found) sets.push_back(members);
    // Among sets that are violated alike, the small ones make the sparser rows.
    std::ranges::stable_sort(
        sets, {}, [&](const auto& set) { return 1e-3 * double(set.size()) - found.at(set); });
    return sets;
}

}  // namespace evrp
