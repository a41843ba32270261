#include "charging.hpp"

#include <stdexcept>
#include <utility>

#include "front_builder.hpp"
#include "sweep.hpp"

namespace evrp::alns {
namespace {

constexpr int kLabels = 12, kLabelsWithReloads = 24;

template <ResourcesOnly M>
class Labeling final : public Charging {
    template <bool kForward>
    using Builder = FrontBuilder<M, kForward>;
    using Forward = typename M::Forward;

public:
    Labeling(const Problem& problem, int vehicle, const M& model)
        : vehicle_(vehicle),
          reloads_(problem.vehicles[vehicle].reloads),
          guide_(problem.guide(vehicle)),
          shortcuts_(*problem.days[0].classes[vehicle].shortcuts),
          model_(model),
          detours_(problem, vehicle),
          behind_(reloads_ ? kLabelsWithReloads : kLabels) {}

    void set_open(const std::vector<bool>& open) override { detours_.set_open(open); }

    double cost(const Day& day, const Splice& splice, double bound) override {
        Front front = prefix(day, splice.head, splice.last);
        const Front end = suffix(day, splice.tail, splice.first);
        const int target = splice.tail.node(splice.first);
        int at = splice.head.node(splice.last);
        if (front.labels.empty() || end.labels.empty()) return kInfinity;
        if (!splice.middle.empty() && !may_join(day, front, at, splice.middle, target, end, bound))
            return kInfinity;
        for (int index = 0; index < count(splice.middle); ++index) {
            const int customer = splice.middle[index];
            const double rest = end.ideal.cost + onwards_[index];
            front = extend(ahead_[index % 2], day, front, at, customer, bound - rest);
            if (front.labels.empty()) return kInfinity;
            at = customer;
        }
        return join(front, at, target, end, bound);
    }

    int reach(const Day& day, Route& route) override {
        int position = 1;
        while (position < count(route.stops) && !prefix(day, route, position).labels.empty())
            ++position;
        return position;
    }

    double trace(const Day& day, Route& route) override {
        std::vector<int>& visits = route.visits;
        for (int position = route.size() + 1, index = 0; position > 0; --position) {
            const Label label = prefix(day, route, position).labels[index];
            const int node = route.node(position);
            if (node != kDepot)
                visits.push_back(label.charges_here ? detours_.hosted_by(node) : node);
            detours_.append_backwards(label.via, visits);
            index = label.parent;
        }
        std::ranges::reverse(visits);
        return prefix(day, route, route.size() + 1).ideal.cost;
    }

    void complete(const Day& day, Route& route) override {
        prefix(day, route, route.size());
        suffix(day, route, 1);
    }

private:
    const VehicleClass& of(const Day& day) const { return *day.classes[vehicle_].guide; }

    static void start(Fronts& fronts, const Label& label) { fronts.push({{&label, 1}, label}); }

    Front prefix(const Day& day, Route& route, int position) {
        Fronts& fronts = route.forward;
        if (fronts.size() == 0) start(fronts, Builder<true>::label_of(0, model_.start()));
        for (int next = fronts.size(); next <= position; ++next) {
            fronts.push(extend(ahead_[0], day, fronts[next - 1], route.node(next - 1),
                               route.node(next), kInfinity));
        }
        return fronts[position];
    }

    Front suffix(const Day& day, Route& route, int position) {
        Fronts& fronts = route.backward;
        const int end = route.size() + 1;
        if (fronts.size() == 0) start(fronts, Builder<false>::label_of(0, model_.end()));
        for (int next = fronts.size(); next <= end - position; ++next) {
            fronts.push(extend(behind_, day, fronts[next - 1], route.node(end - next + 1),
                               route.node(end - next), kInfinity));
        }
        return fronts[end - position];
    }

    // Calls `arrive(cost, state, via, label)` for every way of driving an arc below `bound`.
    template <bool kForward>
    void travel(std::span<const Label> labels, int origin, int target, const double& bound,
                auto&& arrive) {
        const Arc direct = guide_.arc(origin, target);
        for (int index = 0; index < count(labels); ++index) {
            const double cost = labels[index].cost + direct.cost;
            if (cost >= bound) break;
            auto state = Builder<kForward>::state_of(labels[index]);
            if (model_.drive(state, static_cast<const Leg&>(direct)))
                arrive(cost, state, Via{}, index);
        }
        for (const Detour& detour : detours_.between(origin, target)) {
            bool any = false;
            typename M::template State<kForward> cheapest{};
            for (int index = 0; index < count(labels); ++index) {
                const double cost = labels[index].cost + detour.cost;
                if (cost >= bound) break;
                auto state = Builder<kForward>::state_of(labels[index]);
                if (!follow<kForward>(state, detour, origin, target)) continue;
                if (any && M::dominates(cheapest, state, 0)) continue;
                any = true;
                cheapest = state;
                arrive(cost, state, detour.via, index);
            }
        }
    }

    template <bool kForward>
    bool follow(auto& state, const Detour& detour, int origin, int target) {
        if constexpr (Chainable<M>) {
            if (!reloads_) return model_.drive(state, detour.chain);
        }
        return kForward ? stop_by_stop<true>(state, detour.via, origin, target)
                        : stop_by_stop<false>(state, detour.via, target, origin);
    }

    // A Chain cannot tell of reloads.
    template <bool kForward>
    [[gnu::noinline]] bool stop_by_stop(auto& state, Via via, int at, int end) {
        const auto drive_to = [&](int node) {
            const int from = std::exchange(at, node);
            return guide_.drive(model_, state, kForward ? from : node, kForward ? node : from);
        };
        stations_.clear();
        detours_.append_backwards(via, stations_);
        if (kForward) std::ranges::reverse(stations_);
        for (const int node : stations_) {
            if (!drive_to(node) || !model_.visit(state, guide_.stops_of(node).front()))
                return false;
        }
        return drive_to(end);
    }

    // Drives from one stop to the next in the builder's direction, and serves that.
    template <bool kForward>
    [[gnu::flatten]] Front extend(Builder<kForward>& builder, const Day& day, const Front& front,
                                  int at, int next, double bound) {
        const int hosted = detours_.hosted_by(next);
        const Stop& plain = of(day).stops[next];
        const Stop* charging = hosted == kNone ? nullptr : &of(day).stops_of(hosted).front();
        builder.clear();
        travel<kForward>(front.labels, kForward ? at : next, kForward ? next : at, bound,
                         [&](double cost, const auto& arrived, Via via, int parent) {
                             for (const Stop* stop : {&plain, charging}) {
                                 auto state = arrived;
                                 if (!stop || !model_.visit(state, *stop)) continue;
                                 Label label = builder.label_of(cost, state);
                                 label.via = via;
                                 label.parent = static_cast<std::uint8_t>(parent);
                                 label.charges_here = stop->charges;
                                 builder.add(label);
                             }
                         });
        return builder.finish();
    }

    [[gnu::flatten]] double join(const Front& front, int at, int target, const Front& end,
                                 double bound) {
        double best = kInfinity;
        double limit = bound - end.ideal.cost;
        travel<true>(front.labels, at, target, limit, [&](double cost, Forward state, Via, int) {
            if (!M::joins(state, Builder<false>::state_of(end.ideal))) return;
            for (const Label& rest : end.labels) {
                if (cost + rest.cost >= bound) return;
                if (!M::joins(state, Builder<false>::state_of(rest))) continue;
                best = bound = cost + rest.cost;
                limit = bound - end.ideal.cost;
                return;
            }
        });
        return best;
    }

    // Most insertions fail even between the ideal labels, which is quick to see. Sets `onwards_`.
    bool may_join(const Day& day, const Front& front, int at, std::span<const int> middle,
                  int target, const Front& end, double bound) {
        onwards_.resize(middle.size());
        double rest = 0;
        for (int index = count(middle) - 1, next = target; index >= 0; next = middle[index--])
            onwards_[index] = rest += shortcuts_.arc(middle[index], next).cost;
        if (front.ideal.cost + shortcuts_.arc(at, middle[0]).cost + rest + end.ideal.cost >= bound)
            return false;
        if constexpr (Chainable<M>) {
            Forward state = Builder<true>::state_of(front.ideal);
            for (const int customer : middle) {
                if (reloads_ || detours_.hosted_by(customer) != kNone) return true;
                model_.schedule.drive_relaxed(state, shortcuts_.arc(at, customer));
                if (!model_.visit(state, of(day).stops[customer])) return false;
                at = customer;
            }
            model_.schedule.drive_relaxed(state, shortcuts_.arc(at, target));
            return M::joins(state, Builder<false>::state_of(end.ideal));
        }
        return true;
    }

    const int vehicle_;
    const bool reloads_;
    const VehicleClass& guide_;
    const VehicleClass& shortcuts_;
    const M model_;
    Detours detours_;
    std::vector<int> stations_;
    std::vector<double> onwards_;  // the least cost from each customer of a middle to its tail
    Builder<false> behind_;
    std::array<Builder<true>, 2> ahead_{Builder<true>(reloads_ ? kLabelsWithReloads : kLabels),
                                        Builder<true>(reloads_ ? kLabelsWithReloads : kLabels)};
};

}  // namespace

template <RouteModel M>
std::unique_ptr<Charging> make_charging(const Problem& problem, int vehicle, const M& model) {
    if constexpr (ResourcesOnly<M>) return std::make_unique<Labeling<M>>(problem, vehicle, model);
    if constexpr (WithCurves<M>) return std::make_unique<Sweep<M>>(problem, vehicle);
    throw std::invalid_argument("a guide's states must be resources only");
}

template std::unique_ptr<Charging> make_charging(const Problem&, int, const ThisModel&);

}  // namespace evrp::alns
