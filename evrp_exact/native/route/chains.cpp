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

void keep_pareto_best(std::vector<Candidate>& candidates) {
    std::ranges::stable_sort(candidates, {}, &Candidate::criteria);
    auto end = candidates.begin();
    for (const Candidate& candidate : candidates) {
        const auto& b = candidate.criteria;
        const bool dominated = std::any_of(candidates.begin(), end, [&](const Candidate& other) {
            const auto& a = other.criteria;
            return a[1] <= b[1] && a[2] <= b[2] && a[3] <= b[3] && a[4] <= b[4];
        });
        if (!dominated) *end++ = candidate;
    }
    candidates.erase(end, candidates.end());
}

class ChainFinder {
public:
    explicit ChainFinder(const ChainProblem& problem)
        : p_(problem), num_nodes_(problem.vehicle.num_nodes), paths_by_last_(num_nodes_) {}

    std::optional<ChainArcs> run(const Deadline& deadline) {
        for (int first = p_.vehicle.first_station; first < num_nodes_; ++first) {
            if (deadline.passed()) return std::nullopt;
            add_paths_from(first);
        }
        std::vector<Candidate> starts;
        for (std::size_t pair = 0; pair < p_.origins.size(); ++pair) {
            if (pair == 0 || p_.origins[pair] != p_.origins[pair - 1]) {
                if (deadline.passed()) return std::nullopt;
                starts = starts_from(p_.origins[pair]);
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
        std::vector<StationPath> queue{{{}, {first}}};
        best[first] = queue;
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const StationPath path = queue[next];
            for (int to = p_.vehicle.first_station; to < num_nodes_; ++to) {
                const Arc leg = to_station(path.stations.back(), to), total = path.total + leg;
                const auto beats = [&](const StationPath& p) { return is_as_good(p.total, total); };
                if (!in_range(leg, 0) || std::ranges::any_of(best[to], beats)) continue;
                std::erase_if(best[to],
                              [&](const StationPath& p) { return is_as_good(total, p.total); });
                best[to].push_back({total, path.stations});
                best[to].back().stations.push_back(to);
                queue.push_back(best[to].back());
            }
        }
        for (int last = p_.vehicle.first_station; last < num_nodes_; ++last) {
            for (StationPath& path : best[last]) paths_by_last_[last].push_back(std::move(path));
        }
    }

    // The best ways from a node to each last station.
    std::vector<Candidate> starts_from(int origin) {
        std::vector<Candidate> starts, same_last;
        for (auto& paths : paths_by_last_) {
            same_last.clear();
            for (StationPath& path : paths) {
                const Arc leg = to_station(origin, path.stations.front()), total = leg + path.total;
                if (!in_range(leg, p_.lacks[origin])) continue;
                // The charge at the depot is known, so any first leg in range is as good as
                // another.
                const double needed = origin == kDepot ? 0 : leg.energy;
                same_last.push_back({{total.cost, total.energy, total.time, needed, 0},
                                     total,
                                     leg.energy,
                                     0,
                                     &path});
            }
            keep_pareto_best(same_last);
            starts.insert(starts.end(), same_last.begin(), same_last.end());
        }
        return starts;
    }

    std::vector<Candidate> finish(const std::vector<Candidate>& starts, std::size_t pair) const {
        const int origin = p_.origins[pair], target = p_.targets[pair];
        const double rate = p_.time_per_energy;
        const Arc direct = p_.vehicle.arc(origin, target);
        std::vector<Candidate> chains;
        for (Candidate chain : starts) {
            const Arc leg = p_.vehicle.arc(chain.path->stations.back(), target);
            if (!in_range(leg, p_.needs[target])) continue;
            const double forced = p_.full_recharge ? rate * chain.total.energy : 0;
            const Arc total = chain.total = chain.total + leg;
            chain.from_last = leg.energy;
            const double shortfall = total.energy - p_.battery_capacity;
            if (total.time + std::max(forced, rate * shortfall) > p_.spare_time[pair]) continue;
            if (is_needless(chain, direct, origin, target)) continue;
            chain.criteria = {total.cost, total.energy, total.time + forced, chain.criteria[3],
                              target == kDepot ? 0 : leg.energy};
            chains.push_back(chain);
        }
        keep_pareto_best(chains);
        return chains;
    }

    // Whether the direct arc is as good. Only at the depot is that the same for every route.
    bool is_needless(const Candidate& chain, const Arc& direct, int origin, int target) const {
        if (direct.cost > chain.total.cost || direct.time > chain.total.time) return false;
        if (target == kDepot) return direct.energy <= chain.to_first;
        return origin == kDepot && direct.energy + p_.lacks[kDepot] <= chain.from_last;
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
    std::vector<std::vector<StationPath>> paths_by_last_;
    ChainArcs arcs_;
};

}  // namespace

std::optional<ChainArcs> find_chains(const ChainProblem& problem, const Deadline& deadline) {
    return ChainFinder(problem).run(deadline);
}

}  // namespace evrp
