#include "clusters/cluster_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace evrp {
namespace {

using Set = SetTable::Set;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kMaxMoves = 12;
// Less of a gain may be the LP's rounding, and is no reason to end a search.
constexpr double kClearGain = 1e-3;

float rounded_down(double value) { return float(value - std::abs(value) * 0x1p-23); }

double threshold_of(const ClusterProblem& problem, const FoundClusters& found) {
    const bool is_full = found.best.size() >= problem.max_clusters;
    return is_full ? found.best.rbegin()->first : problem.threshold;
}

bool keeps_pairs(const ClusterProblem& problem, const Cluster& cluster) {
    const auto count = [&](std::pair<int, int> pair) {
        return std::ranges::binary_search(cluster, pair.first) +
               std::ranges::binary_search(cluster, pair.second);
    };
    return std::ranges::none_of(problem.together, [&](auto pair) { return count(pair) == 1; }) &&
           std::ranges::none_of(problem.apart, [&](auto pair) { return count(pair) == 2; });
}

void toggle(Cluster& cluster, int customer) {
    const auto at = std::ranges::lower_bound(cluster, customer);
    if (at != cluster.end() && *at == customer) {
        cluster.erase(at);
    } else {
        cluster.insert(at, customer);
    }
}

}  // namespace

ClusterSearch::ClusterSearch(std::vector<ClusterDay> days)
    : days_(std::move(days)), days_of_(days_.front().position.size()), rest_(days_.size()) {
    for (int day = 0; day < std::ssize(days_); ++day) {
        for (std::size_t customer = 0; customer < days_of_.size(); ++customer) {
            if (days_[day].position[customer] >= 0) days_of_[customer].push_back(day);
        }
    }
}

double ClusterSearch::cost(const Cluster& cluster) const {
    double total = 0;
    for (const auto& [table, weight, position] : days_) {
        Set set = 0;
        for (const int customer : cluster) {
            if (position[customer] < 0) continue;
            set = table->child(set, position[customer]);
            if (set == SetTable::kMissing) return kInfinity;
        }
        total += weight * table->cost(set);
    }
    return total;
}

void ClusterSearch::add(const ClusterProblem& problem, double reduced_cost, const Cluster& cluster,
                        FoundClusters& found) const {
    if (reduced_cost >= threshold_of(problem, found) || known_.contains(cluster)) return;
    const auto [first, last] = found.best.equal_range(reduced_cost);
    if (std::any_of(first, last, [&](auto& entry) { return entry.second == cluster; })) return;
    found.best.emplace(reduced_cost, cluster);
    if (found.best.size() > problem.max_clusters) found.best.erase(std::prev(found.best.end()));
}

FoundClusters ClusterSearch::improve(const ClusterProblem& problem,
                                     const std::vector<Cluster>& starts,
                                     const Deadline& deadline) const {
    const auto reduced_cost = [&](const Cluster& cluster) {
        if (cluster.empty() || !keeps_pairs(problem, cluster)) return kInfinity;
        double total = problem.constant + cost(cluster);
        for (const int customer : cluster) total -= problem.prices[customer];
        return total;
    };
    FoundClusters found;
    Cluster trial, best;
    for (Cluster cluster : starts) {
        double least = reduced_cost(cluster);
        for (int move = 0; move < kMaxMoves && !deadline.passed(); ++move, cluster = best) {
            const double before = least;
            const auto attempt = [&] {
                const double value = reduced_cost(trial);
                if (value < least) least = value, best = trial;
            };
            for (int customer = 0; customer < std::ssize(days_of_); ++customer)
                toggle(trial = cluster, customer), attempt();
            for (int in = 0; in < std::ssize(days_of_) && least == before; ++in) {
                if (std::ranges::binary_search(cluster, in)) continue;
                for (const int out : cluster)
                    toggle(trial = cluster, out), toggle(trial, in), attempt();
            }
            if (least == before) break;
            add(problem, least, best, found);
        }
    }
    return found;
}

// Each customer's price is split over its days. Letting each day then choose the undecided
// customers for itself gives a bound, which one pass over each table finds for all decisions.
class ClusterSearch::Descent {
public:
    Descent(ClusterSearch& search, const ClusterProblem& problem, std::int64_t patience,
            bool is_bounded, const Deadline& deadline)
        : search_(search),
          days_(search.days_),
          p_(problem),
          patience_(patience),
          is_bounded_(is_bounded),
          deadline_(deadline),
          size_(int(search.days_of_.size())),
          shares_(days_.size()),
          places_((size_ + 2) * days_.size()),
          together_(size_),
          apart_(size_),
          num_later_(size_),
          is_taken_(size_) {
        for (const auto& [a, b] : problem.together)
            together_[std::max(a, b)].push_back(std::min(a, b)), ++num_later_[std::min(a, b)];
        for (const auto& [a, b] : problem.apart) apart_[std::max(a, b)].push_back(std::min(a, b));
    }

    FoundClusters run() {
        split_prices();
        for (std::size_t day = 0; day < days_.size(); ++day) {
            if (!bound_rest(day)) return {};
            places_[day] = place_at(day, 0);
        }
        found_.is_complete = descend(places_.data(), 0, p_.constant, 0);
        return std::move(found_);
    }

private:
    // A day's set, of whose children those before `end` are still open. With any of those or none,
    // it costs at least `rest`, less the prices of the further customers.
    struct Place {
        Set set, begin, end;
        double rest;
    };

    void split_prices() {
        for (int customer = 0; customer < size_; ++customer) {
            const auto& own = search_.days_of_[customer];
            double total = 0;
            for (const int day : own) total += days_[day].weight;
            for (const int day : own) {
                const double part = total > 0 ? days_[day].weight / total : 1.0 / own.size();
                shares_[day].push_back(part * p_.prices[customer]);
            }
        }
    }

    // The entry of a child is the `rest` of its parent while that child is the last one open.
    bool bound_rest(std::size_t day) {
        const SetTable& table = *days_[day].table;
        std::vector<float>& rest = search_.rest_[day];
        rest.resize(table.size());
        for (Set set = Set(table.size()); set-- > 0;) {
            if (set % (1 << 20) == 0 && deadline_.passed()) return false;
            double least = days_[day].weight * table.cost(set);
            for (Set child = table.begin(set); child < table.end(set); ++child) {
                least =
                    std::min(least, place_at(day, child).rest - shares_[day][table.last(child)]);
                rest[child] = rounded_down(least);
            }
        }
        return true;
    }

    Place place_at(std::size_t day, Set set) const {
        const SetTable& table = *days_[day].table;
        Place place{set, table.begin(set), table.end(set), 0};
        settle(day, place);
        return place;
    }

    void settle(std::size_t day, Place& place) const {
        place.rest = place.end > place.begin
                         ? search_.rest_[day][place.end - 1]
                         : days_[day].weight * days_[day].table->cost(place.set);
    }

    bool is_promising(const Place* places, double fixed) {
        for (std::size_t day = 0; day < days_.size(); ++day) fixed += places[day].rest;
        if (fixed < threshold_ || !is_bounded_) return true;
        ++found_.pruned;
        return false;
    }

    // Tries each customer from `first` on as the cluster's next. `fixed` is the reduced cost so far
    // without the tables, and `owed` counts the pairs that lack their second customer.
    // Returns whether it ran to the end.
    bool descend(Place* places, int first, double fixed, int owed) {
        if (++steps_ % 4096 == 0 && (deadline_.passed() || (steps_ > patience_ && has_gain())))
            return false;
        if (!cluster_.empty() && owed == 0) offer(places, fixed);
        Place* const next = places + days_.size();
        const auto is_taken = [&](int other) { return is_taken_[other] != 0; };
        for (int customer = first; customer < size_ && is_promising(places, fixed); ++customer) {
            const auto& partners = together_[customer];
            const int due = int(std::ranges::count_if(partners, is_taken));
            bool fits =
                due == std::ssize(partners) && std::ranges::none_of(apart_[customer], is_taken);
            std::copy(places, next, next);
            for (const int day : search_.days_of_[customer]) {
                Place& place = places[day];
                if (place.end == place.begin ||
                    days_[day].table->last(place.end - 1) != days_[day].position[customer]) {
                    fits = false;
                    continue;
                }
                --place.end;
                if (fits) next[day] = place_at(day, place.end);
                settle(day, place);
            }
            const double with = fixed - p_.prices[customer];
            if (fits && is_promising(next, with)) {
                cluster_.push_back(customer), is_taken_[customer] = true;
                if (!descend(next, customer + 1, with, owed - due + num_later_[customer]))
                    return false;
                cluster_.pop_back(), is_taken_[customer] = false;
            }
            if (due > 0) break;
        }
        return true;
    }

    void offer(const Place* places, double reduced_cost) {
        for (std::size_t day = 0; day < days_.size(); ++day)
            reduced_cost += days_[day].weight * days_[day].table->cost(places[day].set);
        if (reduced_cost >= threshold_) return;
        search_.add(p_, reduced_cost, cluster_, found_);
        threshold_ = threshold_of(p_, found_);
    }

    bool has_gain() const {
        return !found_.best.empty() && found_.best.begin()->first < p_.threshold - kClearGain;
    }

    ClusterSearch& search_;
    const std::vector<ClusterDay>& days_;
    const ClusterProblem& p_;
    const std::int64_t patience_;
    const bool is_bounded_;
    const Deadline& deadline_;
    const int size_;

    std::vector<std::vector<double>> shares_;         // by day and position
    std::vector<Place> places_;                       // by depth and day
    std::vector<std::vector<int>> together_, apart_;  // by customer: the earlier ones
    std::vector<int> num_later_;                      // that it must be together with
    std::vector<char> is_taken_;
    Cluster cluster_;
    FoundClusters found_;
    double threshold_ = p_.threshold;
    std::int64_t steps_ = 0;
};

FoundClusters ClusterSearch::search(const ClusterProblem& problem, std::int64_t patience,
                                    bool is_bounded, const Deadline& deadline) {
    return Descent(*this, problem, patience, is_bounded, deadline).run();
}

}  // namespace evrp
