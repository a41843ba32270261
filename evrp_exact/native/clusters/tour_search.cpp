#include "clusters/tour_search.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <unordered_map>

namespace evrp {
namespace {

using Mask = std::uint32_t;

constexpr double kNoise = 1e-12;  // of a sum along a route
constexpr std::size_t kMaxRemembered = 500'000;

Mask bit(int customer) { return Mask{1} << customer; }

void for_each_in(Mask mask, auto&& take) {
    for (; mask != 0; mask &= mask - 1) take(std::countr_zero(mask));
}

bool is_after(double time, double limit) { return time > limit + kNoise * (1 + std::abs(limit)); }

// The least sum of a matrix from a customer, through a set of others, to the depot, which is last.
class Completions {
public:
    Completions(const std::vector<double>& matrix, int size, const Deadline& deadline)
        : size_(size), least_(std::size_t(size) << (size - 1)) {
        std::array<double, 32> onwards;
        for (Mask left = 0; left < bit(size); ++left) {
            if (left % 4096 == 0 && deadline.passed()) return;
            for_each_in(left, [&](int next) { onwards[next] = (*this)(next, left ^ bit(next)); });
            for_each_in(~left & (bit(size) - 1), [&](int from) {
                const double* arcs = matrix.data() + from * (size + 1);
                double least = left == 0 ? arcs[size] : kInfinity;
                for_each_in(left,
                            [&](int next) { least = std::min(least, arcs[next] + onwards[next]); });
                least_[index(from, left)] = least;
            });
        }
    }

    double operator()(int from, Mask left) const { return least_[index(from, left)]; }

private:
    std::size_t index(int from, Mask left) const {
        const Mask low = left & (bit(from) - 1);
        return std::size_t(from) << (size_ - 1) | (left ^ low) >> 1 | low;
    }

    int size_;
    std::vector<double> least_;
};

// What does not depend on the route model.
struct Layout {
    const VehicleClass& vehicle;
    std::vector<int> nodes;  // the customers, and then the depot
    int size;
    std::vector<double> cost, time, shortest_time;
    std::vector<Mask> pickup;  // by customer: the one that must come before it
    double service = 0;
    std::shared_ptr<const Completions> rest_cost, rest_time;

    Layout(const VehicleClass& own, std::vector<int> customers, bool is_timed,
           const Deadline& deadline)
        : vehicle(own), nodes(std::move(customers)), size(int(nodes.size())), pickup(size) {
        for (int customer = 0; customer < size; ++customer) {
            const Stop& at = stop(customer);
            service += at.service;
            if (at.partner != kNone && !at.is_pickup)
                pickup[customer] = bit(int(std::ranges::find(nodes, at.partner) - nodes.begin()));
        }
        nodes.push_back(kDepot);
        for (const int from : nodes) {
            for (const int to : nodes) {
                const Arc arc = vehicle.arc(from, to);
                cost.push_back(arc.cost), time.push_back(arc.time);
            }
        }
        shortest_time = time;
        for (int via = 0; via < size; ++via) {
            for (int from = 0; from <= size; ++from) {
                for (int to = 0; to <= size; ++to) {
                    double& least = shortest_time[cell(from, to)];
                    least = std::min(least,
                                     shortest_time[cell(from, via)] + shortest_time[cell(via, to)]);
                }
            }
        }
        rest_cost = std::make_shared<Completions>(cost, size, deadline);
        if (is_timed)
            rest_time =
                time == cost ? rest_cost : std::make_shared<Completions>(time, size, deadline);
    }

    int cell(int from, int to) const { return from * (size + 1) + to; }
    const Stop& stop(int customer) const { return vehicle.stops[nodes[customer]]; }
};

template <RouteModel M>
class ModelSearch final : public TourSearch {
public:
    ModelSearch(const M& model, Layout layout, double wage, const Deadline& deadline)
        : model_(model), l_(std::move(layout)), wage_(wage), deadline_(deadline) {}

    std::optional<Tour> run(std::span<const Interval> limits, double below, bool any) override {
        limits_ = limits, below_ = below, any_ = any;
        best_ = {kInfinity, {}, {}};
        starts_.resize(l_.size);
        seen_.clear();
        extend({model_.start(), 0, model_.depot.opens}, l_.size, bit(l_.size) - 1, l_.service, 0);
        if (deadline_.passed()) return std::nullopt;
        return best_;
    }

private:
    struct Prefix {
        typename M::Forward state;
        double cost;  // of its arcs
        double time;  // the earliest
    };
    struct Step {
        double bound;
        int customer;
    };

    // `service` is that of the customers that are left, and `aboard` the shipments on board.
    void extend(const Prefix& prefix, int at, Mask left, double service, double aboard) {
        if (left == 0) return finish(prefix, at);
        if (++steps_ % 256 == 0 && deadline_.passed()) below_ = -kInfinity;
        std::array<Step, 32> steps;
        int count = 0;
        const double paid = prefix.cost + least_extra(prefix, service);
        for_each_in(left, [&](int next) {
            const double bound =
                paid + l_.cost[l_.cell(at, next)] + (*l_.rest_cost)(next, left ^ bit(next));
            if ((l_.pickup[next] & left) != 0 || !counting(0, is_within_cost(bound))) return;
            int k = count++;
            for (; k > 0 && steps[k - 1].bound > bound; --k) steps[k] = steps[k - 1];
            steps[k] = {bound, next};
        });
        for (int k = 0; k < count && is_within_cost(steps[k].bound); ++k) {
            const int next = steps[k].customer;
            const Mask rest = left ^ bit(next);
            Stop stop = l_.stop(next);
            stop.aboard = std::max(0.0, aboard + stop.amount);
            const double start = std::max(prefix.time + l_.time[l_.cell(at, next)], stop.opens);
            const double leaves = start + stop.service, later = service - stop.service;
            if (!limits_[next].holds(start) || !counting(1, is_in_time(next, leaves, rest, later)))
                continue;
            starts_[next] = start;
            order_.push_back(l_.nodes[next]);
            l_.vehicle.for_each_road(l_.nodes[at], l_.nodes[next], [&](const Arc& arc) {
                Prefix longer{prefix.state, prefix.cost + arc.cost, leaves};
                if (model_.drive(longer.state, static_cast<const Leg&>(arc)) &&
                    model_.visit(longer.state, stop) && counting(2, is_new(longer, next, rest)))
                    extend(longer, next, rest, later, stop.aboard);
            });
            order_.pop_back();
        }
    }

    void finish(const Prefix& prefix, int at) {
        l_.vehicle.for_each_road(l_.nodes[at], kDepot, [&](const Arc& arc) {
            auto state = prefix.state;
            if (!model_.drive(state, static_cast<const Leg&>(arc)) || !model_.finish(state)) return;
            const double cost = prefix.cost + arc.cost + M::extra_cost(state);
            if (!is_within_cost(cost)) return;
            best_ = {cost, l_.vehicle.directed(order_), starts_};
            below_ = any_ ? -kInfinity : cost * (1 - kNoise);
        });
    }

    bool counting(int test, bool is_passed) {
        pruned[test] += !is_passed;
        return is_passed;
    }

    // Other models than Shift may have paid for later service already.
    double least_extra(const Prefix& prefix, double service) const {
        const double extra = M::extra_cost(prefix.state);
        if constexpr (std::is_same_v<M, Model<Shift>>) return extra + wage_ * service;
        return std::max(extra, wage_ * l_.service);
    }

    // Until there is a tour, `best_` keeps the least bound that was turned down.
    bool is_within_cost(double bound) {
        if (bound >= below_ && best_.visits.empty()) best_.cost = std::min(best_.cost, bound);
        return bound < below_;
    }

    bool is_in_time(int at, double time, Mask left, double service) const {
        if (l_.rest_time &&
            is_after(time + service + (*l_.rest_time)(at, left), model_.depot.closes))
            return false;
        bool is_late = false;
        for_each_in(left, [&](int other) {
            const double latest = std::min(limits_[other].latest, l_.stop(other).closes);
            is_late |= is_after(time + l_.shortest_time[l_.cell(at, other)], latest);
        });
        return !is_late;
    }

    // Whether no prefix so far dominates this one. Being earlier counts only past all lower limits.
    bool is_new(const Prefix& prefix, int at, Mask left) {
        double safe = -kInfinity;
        for_each_in(left, [&](int other) { safe = std::max(safe, limits_[other].earliest); });
        safe = std::min(safe, prefix.time);
        const std::uint64_t key = std::uint64_t{left} << 5 | at;
        for (auto [entry, end] = seen_.equal_range(key); entry != end; ++entry) {
            const Prefix& other = entry->second;
            const double saving = prefix.cost - other.cost +
                                  (M::extra_cost(prefix.state) - M::extra_cost(other.state));
            if (saving >= 0 && other.time >= safe &&
                M::dominates(other.state, prefix.state, saving))
                return false;
        }
        if (seen_.size() < kMaxRemembered && seen_.count(key) < 8) seen_.emplace(key, prefix);
        return true;
    }

    const M& model_;
    const Layout l_;
    const double wage_;
    const Deadline& deadline_;

    std::span<const Interval> limits_;
    double below_ = 0;
    bool any_ = false;
    Tour best_;
    std::vector<int> order_;
    std::vector<double> starts_;
    std::unordered_multimap<std::uint64_t, Prefix> seen_;
    std::int64_t steps_ = 0;
};

}  // namespace

std::unique_ptr<TourSearch> TourSearch::of(const VehicleClass& vehicle, std::vector<int> customers,
                                           double wage, const Deadline& deadline) {
    const auto make = [&]<class M>(const M& model) -> std::unique_ptr<TourSearch> {
        // Those with a battery are left out, to spare the compiler.
        if constexpr (WithCurves<M> || std::is_same_v<M, Model<Clock>> ||
                      std::is_same_v<M, Model<Shift>> || std::is_same_v<M, Model<Speeds>>) {
            Layout layout(vehicle, customers, model.depot.closes < kInfinity, deadline);
            return std::make_unique<ModelSearch<M>>(model, std::move(layout), wage, deadline);
        }
        throw std::invalid_argument("a cluster's vehicle has no battery");
    };
    return std::visit(make, vehicle.model);
}

double TourSearch::bytes(std::size_t customers) {
    return customers > 30 ? kInfinity : std::ldexp(8.0 * double(customers), int(customers));
}

}  // namespace evrp
