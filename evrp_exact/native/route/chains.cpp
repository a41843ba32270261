#include "route/chains.hpp"

#include <algorithm>
#include <array>

namespace evrp {
namespace {

bool is_as_good(const Arc& a, const Arc& b) {
    return a.cost <= b.cost && a.time <= b.time && a.energy <= b.energy;
}

// A way from a first station to a last one.
struct StationPath {
    Arc total;
    int first;
    std::vector<int> stations;
    int id = kNone;  // in the result, once an arc uses it
};

// A chain under construction. Lower is better in each of `criteria`.
struct Candidate {
    std::array<double, 5> criteria;
    Arc total;
    double to_first;
    double from_last;
    StationPath* path;
};

bool dominates(const Candidate& one, const Candidate& other) {
    const auto &a = one.criteria, &b = other.criteria;
    return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2] && a[3] <= b[3] && a[4] <= b[4];
}

void add_if_best(std::vector<Candidate>& best, const Candidate& candidate) {
    for (auto other = best.rbegin(); other != best.rend(); ++other) {
        if (dominates(*other, candidate)) return;
    }
    std::erase_if(best, [&](const Candidate& other) { return dominates(candidate, other); });
    best.push_back(candidate);
}

// The best ways from a node to one last station.
struct Starts {
    int last;
    double min_time;
    std::vector<Candidate> ways;
};

class ChainFinder {
public:
    explicit ChainFinder(const ChainProblem& problem)
        : p_(problem), num_nodes_(problem.vehicle.num_nodes), paths_by_last_(num_nodes_) {
        for (int node = p_.vehicle.first_station; node < num_nodes_; ++node) {
            const auto stops = p_.vehicle.stops_of(node);
            if (!stops.empty() && !stops.front().reloads) stations_.push_back(node);
        }
    }

    std::optional<ChainArcs> run(const Deadline& deadline) {
        for (const int first : stations_) {
            if (deadline.passed()) return std::nullopt;
            add_paths_from(first);
        }
        // Of equal chains, the shortest stays. It mostly beats the others too, and so saves time.
        for (auto& paths : paths_by_last_)
            std::ranges::stable_sort(paths, {}, [](auto& path) { return path.stations.size(); });
        std::vector<Starts> starts;
        for (std::size_t pair = 0; pair < p_.origins.size(); ++pair) {
            if (pair == 0 || p_.origins[pair] != p_.origins[pair - 1] ||
                p_.origin_charges[pair] != p_.origin_charges[pair - 1]) {
                if (deadline.passed()) return std::nullopt;
                starts = starts_from(pair);
            }
            for (const Candidate& chain : finish(starts, pair)) add_arc(chain, pair);
        }
        return std::move(arcs_);
    }

private:
    // With the least stay at the station that it leads to.
    Arc to_station(int origin, int station) const {
        Arc arc = p_.vehicle.arc(origin, station);
        arc.time += p_.vehicle.stops_of(station).front().service;
        return arc;
    }

    bool in_range(const Arc& arc, double unavailable) const {
        return arc.cost < kInfinity && arc.energy + unavailable <= p_.battery_capacity;
    }

    // Label correcting on cost, time and energy.
    void add_paths_from(int first) {
        std::vector<std::vector<StationPath>> best(num_nodes_);
        std::vector<StationPath> queue{{{}, first, {first}}};
        best[first] = queue;
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const StationPath path = queue[next];
            for (const int to : stations_) {
                const Arc leg = to_station(path.stations.back(), to), total = path.total + leg;
                const auto beats = [&](const StationPath& p) { return is_as_good(p.total, total); };
                if (!in_range(leg, 0) || std::ranges::any_of(best[to], beats)) continue;
                std::erase_if(best[to],
                              [&](const StationPath& p) { return is_as_good(total, p.total); });
                best[to].push_back({total, first, path.stations});
                best[to].back().stations.push_back(to);
                queue.push_back(best[to].back());
            }
        }
        for (const int last : stations_) {
            for (StationPath& path : best[last]) paths_by_last_[last].push_back(std::move(path));
        }
    }

    std::vector<Starts> starts_from(std::size_t pair) {
        const int origin = p_.origins[pair];
        std::vector<Arc> first_legs(num_nodes_);
        for (const int first : stations_) first_legs[first] = to_station(origin, first);
        // Where the charge is known, any first leg in range is as good as another.
        const std::optional<double> lacks = lacks_exactly(pair);
        std::vector<Starts> starts;
        for (const int last : stations_) {
            Starts best{last, kInfinity, {}};
            for (StationPath& path : paths_by_last_[last]) {
                const Arc &leg = first_legs[path.first], total = leg + path.total;
                if (!in_range(leg, p_.lacks[origin])) continue;
                const std::array criteria{total.cost, total.energy, total.time,
                                          lacks ? 0 : leg.energy, 0.0};
                add_if_best(best.ways, {criteria, total, leg.energy, 0, &path});
                best.min_time = std::min(best.min_time, total.time);
            }
            if (!best.ways.empty()) starts.push_back(std::move(best));
        }
        return starts;
    }

    std::vector<Candidate> finish(const std::vector<Starts>& starts, std::size_t pair) const {
        const int origin = p_.origins[pair], target = p_.targets[pair];
        const double rate = p_.time_per_energy, spare_time = p_.spare_time[pair];
        const Arc direct = p_.vehicle.arc(origin, target);
        std::vector<Candidate> chains;
        for (const auto& [last, min_time, ways] : starts) {
            const Arc leg = p_.vehicle.arc(last, target);
            if (!in_range(leg, p_.needs[target]) || min_time + leg.time > spare_time) continue;
            for (Candidate chain : ways) {
                const double forced = p_.full_recharge ? rate * chain.total.energy : 0;
                const Arc total = chain.total = chain.total + leg;
                chain.from_last = leg.energy;
                const double shortfall = total.energy - p_.battery_capacity;
                if (total.time + std::max(forced, rate * shortfall) > spare_time) continue;
                if (is_needless(chain, direct, pair)) continue;
                // Under full recharge, the last leg's energy keeps the vehicle at its target.
                const bool is_free =
                    ignores_charge(pair) && (target == kDepot || !p_.full_recharge);
                chain.criteria = {total.cost, total.energy, total.time + forced, chain.criteria[3],
                                  is_free ? 0 : leg.energy};
                add_if_best(chains, chain);
            }
        }
        return chains;
    }

    // What the battery lacks on leaving the origin, if that is the same for every route.
    std::optional<double> lacks_exactly(std::size_t pair) const {
        if (p_.origins[pair] == kDepot) return p_.lacks[kDepot];
        return p_.origin_charges[pair] ? std::optional(0.0) : std::nullopt;
    }

    // Whether the charge that is left at the target matters only through the time that it took.
    bool ignores_charge(std::size_t pair) const {
        return p_.targets[pair] == kDepot || p_.target_charges[pair];
    }

    // Whether the direct arc is as good for every route.
    bool is_needless(const Candidate& chain, const Arc& direct, std::size_t pair) const {
        if (!is_as_good(direct, chain.total)) return false;
        const std::optional<double> lacks = lacks_exactly(pair);
        if (!ignores_charge(pair)) return lacks && direct.energy + *lacks <= chain.from_last;
        return lacks ? in_range(direct, *lacks) : direct.energy <= chain.to_first;
    }

    void add_arc(const Candidate& chain, std::size_t pair) {
        if (chain.path->id == kNone) {
            chain.path->id = static_cast<int>(arcs_.chains.size());
            arcs_.chains.push_back(chain.path->stations);
        }
        const Arc& total = chain.total;
        arcs_.pair.push_back(static_cast<int>(pair));
        arcs_.chain.push_back(chain.path->id);
        arcs_.figures.insert(arcs_.figures.end(), {total.distance, total.cost, total.time,
                                                   total.energy, chain.to_first, chain.from_last});
    }

    const ChainProblem& p_;
    const int num_nodes_;
    std::vector<int> stations_;
    std::vector<std::vector<StationPath>> paths_by_last_;
    ChainArcs arcs_;
};

}  // namespace

std::optional<ChainArcs> find_chains(const ChainProblem& problem, const Deadline& deadline) {
    return ChainFinder(problem).run(deadline);
}

}  // namespace evrp
