// Route evaluation by a vehicle's true route model, for those with curves, which no guide is near.
//
// Its states do not fit in a Route, so the fronts of prefixes and suffixes are kept here, in two
// trees by their customers. All orders are in the direction of the model.
#pragma once

#include <deque>
#include <optional>
#include <unordered_map>

#include "charging.hpp"

namespace evrp::alns {

template <RouteModel M>
class Sweep final : public Charging {
    // On all but small instances, more of either gave worse plans in the same time.
    static constexpr int kLabels = 3, kDetours = 4, kFewCustomers = 15;
    static constexpr std::size_t kMaxFronts = 20'000;

    template <bool kForward>
    struct Label {
        typename M::template State<kForward> state;
        double cost;  // with the extra cost
        Via via = {};
        int visit = kDepot;
        int parent = 0;
    };
    template <bool kForward>
    using Labels = std::vector<Label<kForward>>;  // cheapest first

    template <bool kForward>
    struct Tree {
        std::deque<Labels<kForward>> fronts;
        std::unordered_map<std::uint64_t, int> children;
    };

public:
    Sweep(const Problem& problem, int vehicle)
        : problem_(problem),
          vehicle_(vehicle),
          width_(problem.first_station <= kFewCustomers ? 3 : 1) {
        if (problem.vehicles[vehicle].visits_stations) detours_.emplace(problem, vehicle);
    }

    void set_open(const std::vector<bool>& open) override {
        if (detours_) detours_->set_open(open);
        forget();
    }

    void complete(const Day&, Route&) override {}

    double cost(const Day& day, const Splice& splice, double bound) override {
        order_ = splice.customers(std::move(order_));
        begin(day);
        const int size = count(order_) - 2, middle = count(splice.middle);
        const int last = M::kIsMirrored ? size - splice.last - middle : splice.last;
        if (walk(ahead_, last, prefixes_) < last) return kInfinity;
        const int known = size - last - middle;
        if (walk(behind_, known, suffixes_) < known) return kInfinity;

        const Labels<true>* front = prefixes_[last];
        for (int position = last + 1;; ++position) {
            const int left = size + 1 - position;
            const Labels<false>& rest = *suffixes_[std::min(left, known)];
            const bool joins = left <= known && model_->is_bidirectional() && left > 0;
            Labels<true>& next = scratch_[position % 2];
            next.clear();
            double least = kInfinity;
            const double ahead = rest.front().cost;
            travel<true>(*front, order_[position - 1], order_[position], bound - ahead,
                         [&](Label<true>& label) {
                             if (left > 0 && left <= known) {
                                 const double total = completed(label, rest, bound);
                                 if (total >= bound) return;
                                 if (joins) return void(bound = least = total);
                             }
                             serve(label, order_[position], next);
                         });
            if (joins) return least;
            if (next.empty()) return kInfinity;
            if (left == 0) return next.front().cost < bound ? next.front().cost : kInfinity;
            thin(next);
            front = &next;
        }
    }

    int reach(const Day& day, Route& route) override {
        order_ = route.customers(1, {});
        begin(day);
        const int reached = walk(ahead_, route.size() + 1, prefixes_);
        if (reached > route.size() || !M::kIsMirrored) return reached + 1;
        // Whoever comes later adds to the load, and so may be the cause.
        return route.size() + 1;
    }

    double trace(const Day& day, Route& route) override {
        reach(day, route);
        std::vector<int> visits;
        for (int position = route.size() + 1, index = 0; position > 0; --position) {
            const Label<true>& label = (*prefixes_[position])[index];
            if (label.visit != kDepot) visits.push_back(label.visit);
            const std::vector<int>& stations = stations_of<false>(label.via);
            visits.insert(visits.end(), stations.begin(), stations.end());
            index = label.parent;
        }
        std::ranges::reverse(visits);
        route.visits = exact_->directed(visits);
        return prefixes_.back()->front().cost;
    }

private:
    void forget() { ahead_ = {}, behind_ = {}; }

    // Turns the order into that of the model, with the depot at both ends.
    void begin(const Day& day) {
        if (M::kIsMirrored) std::ranges::reverse(order_);
        order_.insert(order_.begin(), kDepot);
        order_.push_back(kDepot);
        day_ = static_cast<int>(&day - problem_.days.data());
        exact_ = day.classes[vehicle_].exact;
        model_ = &std::get<M>(exact_->model);
        if (ahead_.fronts.size() + behind_.fronts.size() > kMaxFronts) forget();
        for (int root = count(ahead_.fronts); root < count(problem_.days); ++root) {
            const M& model = std::get<M>(problem_.days[root].classes[vehicle_].exact->model);
            ahead_.fronts.push_back({{model.start(), 0}});
            behind_.fronts.push_back({{model.end(), 0}});
        }
    }

    // Finds the fronts after 0 to `steps` stops from one end, and returns how many of those
    // stops some label reaches.
    template <bool kForward>
    int walk(Tree<kForward>& tree, int steps, std::vector<const Labels<kForward>*>& path) {
        const auto node = [&](int step) {
            return kForward ? order_[step] : order_.end()[-1 - step];
        };
        path.assign(1, &tree.fronts[day_]);
        for (int step = 1, at = day_; step <= steps; ++step) {
            const auto [child, is_new] =
                tree.children.try_emplace(std::uint64_t(at) << 32 | node(step), count(tree.fronts));
            if (is_new) {
                Labels<kForward>& front = tree.fronts.emplace_back();
                travel<kForward>(*path.back(), node(step - 1), node(step), kInfinity,
                                 [&](Label<kForward>& label) { serve(label, node(step), front); });
                thin(front);
            }
            at = child->second;
            if (tree.fronts[at].empty()) return step - 1;
            path.push_back(&tree.fronts[at]);
        }
        return steps;
    }

    // In the order in which labels of this direction meet them.
    template <bool kForward>
    const std::vector<int>& stations_of(Via via) {
        stations_.clear();
        if (detours_) detours_->append_backwards(via, stations_);
        if (kForward != M::kIsMirrored) std::ranges::reverse(stations_);
        return stations_;
    }

    // Calls `arrive(label)` for the ways from one stop to the next, as far as they are below
    // `bound`.
    template <bool kForward>
    void travel(const Labels<kForward>& labels, int at, int next, double bound, auto&& arrive) {
        const auto follow = [&](Via via) {
            const std::vector<int>& stations = stations_of<kForward>(via);
            double cost = 0;
            arcs_.clear();
            for (int k = 0, from = at; k <= count(stations); ++k) {
                const int to = k < count(stations) ? stations[k] : next;
                arcs_.push_back(kForward ? exact_->arc(from, to) : exact_->arc(to, from));
                cost += arcs_.back().cost;
                from = to;
            }
            for (int index = 0; index < count(labels) && labels[index].cost + cost < bound;
                 ++index) {
                if (kForward && labels[index].state.charge < arcs_[0].energy) continue;
                Label<kForward> label{labels[index].state, labels[index].cost + cost, via, kDepot,
                                      index};
                go_on(label, 0, arrive);
            }
        };
        follow({});
        if (!detours_) return;
        const auto detours =
            kForward != M::kIsMirrored ? detours_->between(at, next) : detours_->between(next, at);
        for (int k = 0; k < count(detours); ++k) {
            // The longest tends to ask for the least charge and leave the most.
            if (k < width_ * kDetours - 1 || k + 1 == count(detours)) follow(detours[k].via);
        }
    }

    // Along `arcs_` and through `stations_`, from this one on.
    void go_on(auto& label, int first, auto& arrive) {
        if (!paying(label, [&] {
                return model_->drive(label.state, static_cast<const Leg&>(arcs_[first]));
            }))
            return;
        if (first == count(stations_)) return arrive(label);
        for_each_stop(label, stations_[first],
                      [&](auto& charged) { go_on(charged, first + 1, arrive); });
    }

    // The last stop gets the label itself.
    void for_each_stop(auto& label, int visit, auto&& take) const {
        const auto stops = exact_->stops_of(visit);
        const auto stay = [&](auto&& own, const Stop& stop) {
            if (paying(own, [&] { return model_->visit(own.state, stop); })) take(own);
        };
        // In a chain of stations, only the fastest and the cheapest, lest the choices multiply.
        const std::size_t others =
            count(stations_) > 1 ? std::min<std::size_t>(1, stops.size() - 1) : stops.size() - 1;
        for (const Stop& stop : stops.first(others))
            stay(std::decay_t<decltype(label)>(label), stop);
        stay(label, stops.back());
    }

    static bool paying(auto& label, auto&& step) {
        label.cost -= M::extra_cost(label.state);
        if (!step()) return false;
        label.cost += M::extra_cost(label.state);
        return true;
    }

    template <bool kForward>
    void serve(Label<kForward>& label, int node, Labels<kForward>& front) const {
        if constexpr (kForward) {
            if (node == kDepot) {
                if (paying(label, [&] { return model_->finish(label.state); })) add(label, front);
                return;
            }
        }
        const auto keep = [&](Label<kForward>& served) { add(served, front); };
        if (const int hosted = detours_ ? detours_->hosted_by(node) : kNone; hosted != kNone) {
            Label<kForward> plugged = label;
            for_each_stop(plugged, plugged.visit = hosted, keep);
        }
        for_each_stop(label, label.visit = node, keep);
    }

    template <bool kForward>
    static void add(Label<kForward>& label, Labels<kForward>& front) {
        const auto beats = [](const Label<kForward>& a, const Label<kForward>& b) {
            return a.cost <= b.cost && M::dominates(a.state, b.state, b.cost - a.cost);
        };
        if (std::ranges::any_of(front, [&](const auto& kept) { return beats(kept, label); }))
            return;
        std::erase_if(front, [&](const auto& kept) { return beats(label, kept); });
        front.insert(std::ranges::upper_bound(front, label.cost, {}, &Label<kForward>::cost),
                     std::move(label));
    }

    // Keeps the cheapest labels, and beyond them the best in each resource.
    template <bool kForward>
    void thin(Labels<kForward>& front) const {
        int kept = width_ * kLabels;
        if (count(front) <= kept) return;
        std::array<int, std::tuple_size_v<decltype(M::resources(front[0].state))>> best{};
        for (int index = 1; index < count(front); ++index) {
            const auto own = M::resources(front[index].state);
            for (int k = 0; k < count(best); ++k) {
                const double record = M::resources(front[best[k]].state)[k];
                if (kForward ? own[k] < record : own[k] > record) best[k] = index;
            }
        }
        for (int index = kept; index < count(front); ++index) {
            if (std::ranges::find(best, index) == best.end()) continue;
            if (kept++ < index) front[kept - 1] = std::move(front[index]);
        }
        front.resize(kept);
    }

    // With the best of these suffixes, if that is below `bound`.
    static double completed(const Label<true>& label, const Labels<false>& suffixes, double bound) {
        for (const Label<false>& rest : suffixes) {
            if (label.cost + rest.cost >= bound) break;
            if (M::joins(label.state, rest.state))
                bound = std::min(bound,
                                 label.cost + rest.cost + M::joining_cost(label.state, rest.state));
        }
        return bound;
    }

    const Problem& problem_;
    const int vehicle_;
    const int width_;  // a multiple of kLabels and kDetours
    std::optional<Detours> detours_;
    Tree<true> ahead_;
    Tree<false> behind_;

    // Of the call in hand.
    int day_ = 0;
    const VehicleClass* exact_ = nullptr;
    const M* model_ = nullptr;
    std::vector<int> order_, stations_;
    std::vector<Arc> arcs_;
    std::vector<const Labels<true>*> prefixes_;
    std::vector<const Labels<false>*> suffixes_;
    std::array<Labels<true>, 2> scratch_;
};

}  // namespace evrp::alns
