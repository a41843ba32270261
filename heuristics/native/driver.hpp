// Takes a resource's state along legs and through visits, forward or backward.
#pragma once

#include "problem.hpp"
#include "reloading.hpp"

namespace evrp::alns {

template <class Resource>
class Driver {
public:
    Driver(const Problem& problem, const Vehicle& vehicle) : problem_(problem), vehicle_(vehicle) {
        if constexpr (Resource::kHasBattery) {
            resource_.capacity = vehicle.battery_capacity;
            resource_.initial = vehicle.initial_charge;
            resource_.time_per_energy = problem.time_per_energy;
        }
        if constexpr (kReloads<Resource>) resource_.hold = vehicle.hold;
    }

    const Resource& resource() const { return resource_; }

    bool drive(auto& state, const Leg& leg) const {
        return leg.distance < kInfinity &&
               resource_.drive(state, leg.time, vehicle_.consumption * leg.distance);
    }

    bool serve(auto& state, const Day& day, int customer) const {
        return deliver(state, day, customer) && resource_.serve(state, day.stops[customer]);
    }

    bool serve_and_charge(auto& state, const Day& day, int station) const {
        const Station& site = problem_.stations[station];
        Stop stop = day.stops[site.host];
        stop.plug_time = site.stop_time;
        return deliver(state, day, site.host) && resource_.charge(state, stop);
    }

    bool stop_at(auto& state, int station) const {
        const Station& site = problem_.stations[station];
        if constexpr (kReloads<Resource>) {
            if (site.reloads) resource_.reload(state);
        }
        const Stop stop{.service = site.least_stay, .plug_time = site.stop_time};
        return site.charges && vehicle_.has_battery ? resource_.charge(state, stop)
                                                    : resource_.serve(state, stop);
    }

    bool visit(auto& state, const Day& day, int visit) const {
        if constexpr (Resource::kHasBattery) {
            if (const int station = problem_.station_of(visit); station >= 0) {
                return problem_.is_served_at(visit) ? serve_and_charge(state, day, station)
                                                    : stop_at(state, station);
            }
        }
        return serve(state, day, visit);
    }

    bool is_feasible(const Day& day, const std::vector<int>& visits) const {
        auto state = resource_.leave_depot(day.stops[0].opens);
        int at = 0;
        for (int next : visits) {
            const int node = problem_.node_of(next);
            if (!drive(state, problem_.arc(at, node)) || !visit(state, day, next)) return false;
            at = node;
        }
        return drive(state, problem_.arc(at, 0)) && state.time <= day.stops[0].closes;
    }

    // Labeling stops wherever that is free, which would open stations for nothing.
    void drop_needless_stations(const Day& day, std::vector<int>& visits) const {
        std::vector<int> without;
        for (int index = count(visits) - 1; index >= 0; --index) {
            if (problem_.station_of(visits[index]) < 0) continue;
            without = visits;
            if (problem_.is_served_at(visits[index])) {
                without[index] = problem_.node_of(visits[index]);
            } else {
                without.erase(without.begin() + index);
            }
            if (is_feasible(day, without) &&
                problem_.length(without) <= problem_.length(visits) + kNoise) {
                visits.swap(without);
            }
        }
    }

private:
    bool deliver([[maybe_unused]] auto& state, const Day& day, int customer) const {
        if constexpr (kReloads<Resource>) return resource_.deliver(state, day.demand[customer]);
        return true;
    }

    const Problem& problem_;
    const Vehicle& vehicle_;
    Resource resource_{};
};

// Calls `work` with the resource of vehicles that visit stations. For those that only reload, the
// battery is one that nothing draws on.
auto with_resource(const Problem& problem, auto&& work) {
    if (problem.has_reloads) {
        return problem.full_recharge ? work(Reloading<FullRecharge>{})
                                     : work(Reloading<PartialRecharge>{});
    }
    return problem.full_recharge ? work(FullRecharge{}) : work(PartialRecharge{});
}

}  // namespace evrp::alns
