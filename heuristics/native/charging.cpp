#include "charging.hpp"

#include "driver.hpp"
#include "front_builder.hpp"

namespace evrp::alns {
namespace {

template <class Resource>
class Labeling final : public Charging {
    using Forward = typename Resource::Forward;
    using Backward = typename Resource::Backward;

public:
    Labeling(const Problem& problem, const Vehicle& vehicle)
        : problem_(problem),
          vehicle_(vehicle),
          driver_(problem, vehicle),
          battery_(driver_.resource()),
          legs_(problem.least_legs(vehicle)),
          links_(problem, vehicle) {}

    void set_open(const std::vector<bool>& open) override { links_.set_open(open); }

    double distance(const Day& day, const Splice& splice, double bound) override {
        Front front = prefix(day, splice.head, splice.last);
        const Front end = suffix(day, splice.tail, splice.first);
        const int target = splice.tail.node(splice.first);
        int at = splice.head.node(splice.last);
        if (front.labels.empty() || end.labels.empty()) return kInfinity;
        if (splice.middle.size() == 1 &&
            !may_join(day, front, at, splice.middle[0], target, end, bound)) {
            return kInfinity;
        }
        for (int index = 0; index < count(splice.middle); ++index) {
            const int customer = splice.middle[index];
            const bool is_last = index + 1 == count(splice.middle);
            const double rest =
                end.ideal.distance + (is_last ? legs_.from(customer)[target].distance : 0);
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

    std::vector<int> trace(const Day& day, Route& route) override {
        std::vector<int> visits;
        visits.reserve(2 * route.stops.size());
        for (int position = route.size() + 1, index = 0; position > 0; --position) {
            const Label label = prefix(day, route, position).labels[index];
            const int node = route.node(position);
            if (node != 0) {
                visits.push_back(label.charges_here ? problem_.num_nodes + links_.hosted_by(node)
                                                    : node);
            }
            links_.append_backwards(label.via, visits);
            index = label.parent;
        }
        std::ranges::reverse(visits);
        driver_.drop_needless_stations(day, visits);
        return visits;
    }

    void complete(const Day& day, Route& route) override {
        prefix(day, route, route.size());
        suffix(day, route, 1);
    }

private:
    static void start(Fronts& fronts, const auto& state) {
        const Label label = label_of(0, state);
        fronts.push({{&label, 1}, label});
    }

    Front prefix(const Day& day, Route& route, int position) {
        Fronts& fronts = route.forward;
        if (fronts.size() == 0) start(fronts, battery_.leave_depot(day.stops[0].opens));
        for (int next = fronts.size(); next <= position; ++next) {
            fronts.push(extend(ahead_[0], day, fronts[next - 1], route.node(next - 1),
                               route.node(next), kInfinity));
        }
        return fronts[position];
    }

    Front suffix(const Day& day, Route& route, int position) {
        Fronts& fronts = route.backward;
        const int end = route.size() + 1;
        if (fronts.size() == 0) start(fronts, battery_.reach_depot(day.stops[0].closes));
        for (int next = fronts.size(); next <= end - position; ++next) {
            fronts.push(extend(behind_, day, fronts[next - 1], route.node(end - next + 1),
                               route.node(end - next), kInfinity));
        }
        return fronts[end - position];
    }

    // Calls `arrive(label, state)` for every way of driving an arc that stays below `bound`.
    template <class State>
    void travel(std::span<const Label> labels, int origin, int target, const double& bound,
                auto&& arrive) {
        const Leg& direct = problem_.arc(origin, target);
        for (int index = 0; index < count(labels); ++index) {
            const double distance = labels[index].distance + direct.distance;
            if (distance >= bound) break;
            State state = state_of<State>(labels[index]);
            if (driver_.drive(state, direct)) arrive(distance, state, Via{}, index);
        }
        for (const Link& link : links_.between(origin, target)) {
            if constexpr (kReloads<Resource>) {
                stations_.clear();
                links_.append_backwards(link.via, stations_);
            }
            bool any = false;
            State shortest{};
            for (int index = 0; index < count(labels); ++index) {
                const double distance = labels[index].distance + link.distance;
                if (distance >= bound) break;
                State state = state_of<State>(labels[index]);
                if (!follow(state, link, origin, target)) continue;
                if (any && Resource::dominates(shortest, state)) continue;
                any = true;
                shortest = state;
                arrive(distance, state, link.via, index);
            }
        }
    }

    // A Chain cannot tell of reloads, so with those the link's `stations_` are visited in turn.
    template <class State>
    bool follow(State& state, const Link& link, int origin, int target) const {
        if constexpr (!kReloads<Resource>) return battery_.drive(state, link.chain);
        constexpr bool kForward = std::is_same_v<State, Forward>;
        int at = kForward ? origin : target;
        const auto drive_to = [&](int node) {
            const Leg& leg = kForward ? problem_.arc(at, node) : problem_.arc(node, at);
            at = node;
            return driver_.drive(state, leg);
        };
        for (int step = 0; step < count(stations_); ++step) {
            const int node = stations_[kForward ? count(stations_) - 1 - step : step];
            if (!drive_to(node) || !driver_.stop_at(state, problem_.station_of(node))) return false;
        }
        return drive_to(kForward ? target : origin);
    }

    // Drives from one stop to the next in the builder's direction, and serves that.
    template <class State>
    Front extend(FrontBuilder<Resource, State>& builder, const Day& day, const Front& front, int at,
                 int next, double bound) {
        constexpr bool kForward = std::is_same_v<State, Forward>;
        const int station = links_.hosted_by(next);
        const bool may_pass =
            station < 0 || problem_.full_recharge || problem_.stations[station].stop_time > 0;
        builder.clear();
        travel<State>(front.labels, kForward ? at : next, kForward ? next : at, bound,
                      [&](double distance, State state, Via via, int parent) {
                          const auto add = [&](const State& served, bool charges) {
                              Label label = label_of(distance, served);
                              label.via = via;
                              label.parent = static_cast<std::uint8_t>(parent);
                              label.charges_here = charges;
                              builder.add(label);
                          };
                          if (State plain = state; may_pass && driver_.serve(plain, day, next))
                              add(plain, false);
                          if (station >= 0 && driver_.serve_and_charge(state, day, station))
                              add(state, true);
                      });
        return builder.finish();
    }

    double join(const Front& front, int at, int target, const Front& end, double bound) {
        double best = kInfinity;
        double limit = bound - end.ideal.distance;
        travel<Forward>(front.labels, at, target, limit,
                        [&](double distance, Forward state, Via, int) {
                            if (!Resource::joins(state, state_of<Backward>(end.ideal))) return;
                            for (const Label& rest : end.labels) {
                                if (distance + rest.distance >= bound) return;
                                if (!Resource::joins(state, state_of<Backward>(rest))) continue;
                                best = bound = distance + rest.distance;
                                limit = bound - end.ideal.distance;
                                return;
                            }
                        });
        return best;
    }

    // Most insertions fail even between the ideal labels, which is quick to see.
    bool may_join(const Day& day, const Front& front, int at, int customer, int target,
                  const Front& end, double bound) {
        const Leg &in = legs_.to(customer)[at], &out = legs_.from(customer)[target];
        if (front.ideal.distance + in.distance + out.distance + end.ideal.distance >= bound)
            return false;
        const Stop& stop = day.stops[customer];
        const double start = std::max(front.ideal.time + in.time, stop.opens);
        if (start > stop.closes || start + stop.service + out.time > end.ideal.time) return false;
        const double recharging =
            battery_.time_for(vehicle_.consumption * (in.distance + out.distance));
        const double stay = links_.hosted_by(customer) >= 0 ? 0 : stop.service;
        return front.ideal.empty_time + in.time + stay + out.time + recharging <=
               end.ideal.empty_time;
    }

    const Problem& problem_;
    const Vehicle& vehicle_;
    const Driver<Resource> driver_;
    const Resource battery_;
    const Legs& legs_;
    Links links_;
    std::vector<int> stations_;  // last first
    std::array<FrontBuilder<Resource, Forward>, 2> ahead_;
    FrontBuilder<Resource, Backward> behind_;
};

}  // namespace

std::unique_ptr<Charging> make_charging(const Problem& problem, const Vehicle& vehicle) {
    if (!vehicle.visits_stations) return nullptr;
    return with_resource(problem, [&]<class Resource>(Resource) -> std::unique_ptr<Charging> {
        return std::make_unique<Labeling<Resource>>(problem, vehicle);
    });
}

}  // namespace evrp::alns
