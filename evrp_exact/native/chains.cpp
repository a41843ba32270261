#include "chains.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace evrp {
namespace {

// A way from a first station to a last one.
struct Link {
    double distance;
    double time;
    std::vector<int> stations;
    int id = -1;  // in the result, once an arc uses it
};

// A chain under construction. Lower is better in each of `criteria`.
struct Candidate {
    std::array<double, 4> criteria;
    double distance;
    double time;
    double to_first;
    double from_last;
    Link* link;
};

void keep_pareto_best(std::vector<Candidate>& candidates) {
    std::ranges::stable_sort(candidates, {}, &Candidate::criteria);
    auto end = candidates.begin();
    for (const Candidate& candidate : candidates) {
        const auto& b = candidate.criteria;
        const bool dominated = std::any_of(candidates.begin(), end, [&](const Candidate& other) {
            const auto& a = other.criteria;
            return a[1] <= b[1] && a[2] <= b[2] && a[3] <= b[3];
        });
        if (!dominated) *end++ = candidate;
    }
    candidates.erase(end, candidates.end());
}

class ChainFinder {
public:
    explicit ChainFinder(const ChainProblem& problem)
        : p_(problem), links_by_last_(problem.num_nodes) {}

    std::optional<ChainArcs> run(const Deadline& deadline) {
        for (int first = p_.first_station; first < p_.num_nodes; ++first) {
            if (deadline.passed()) return std::nullopt;
            add_links_from(first);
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
    double distance(int i, int j) const { return p_.distance[std::size_t(i) * p_.num_nodes + j]; }
    double time(int i, int j) const { return p_.time[std::size_t(i) * p_.num_nodes + j]; }
    bool in_range(int i, int j, double unavailable) const {
        return std::isfinite(distance(i, j)) &&
               p_.consumption * distance(i, j) + unavailable <= p_.battery_capacity;
    }

    // Label correcting on distance and time.
    void add_links_from(int first) {
        std::vector<std::vector<Link>> best(p_.num_nodes);
        std::vector<Link> queue{{0, 0, {first}}};
        best[first] = queue;
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const Link link = queue[next];
            const int from = link.stations.back();
            for (int to = p_.first_station; to < p_.num_nodes; ++to) {
                if (!in_range(from, to, 0)) continue;
                const double d = link.distance + distance(from, to);
                const double t = link.time + time(from, to);
                const auto beats = [&](const Link& l) { return l.distance <= d && l.time <= t; };
                if (std::ranges::any_of(best[to], beats)) continue;
                std::erase_if(best[to],
                              [&](const Link& l) { return d <= l.distance && t <= l.time; });
                best[to].push_back({d, t, link.stations});
                best[to].back().stations.push_back(to);
                queue.push_back(best[to].back());
            }
        }
        for (int last = p_.first_station; last < p_.num_nodes; ++last) {
            for (Link& link : best[last]) links_by_last_[last].push_back(std::move(link));
        }
    }

    // The best ways from a node to each last station.
    std::vector<Candidate> starts_from(int origin) {
        std::vector<Candidate> starts, same_last;
        for (auto& links : links_by_last_) {
            same_last.clear();
            for (Link& link : links) {
                const int first = link.stations.front();
                if (!in_range(origin, first, p_.lacks[origin])) continue;
                const double to_first = distance(origin, first);
                const double d = to_first + link.distance, t = time(origin, first) + link.time;
                // The charge at the depot is known, so any first leg in range is as good as
                // another.
                same_last.push_back(
                    {{d, t, origin == 0 ? 0 : to_first, 0}, d, t, to_first, 0, &link});
            }
            keep_pareto_best(same_last);
            starts.insert(starts.end(), same_last.begin(), same_last.end());
        }
        return starts;
    }

    std::vector<Candidate> finish(const std::vector<Candidate>& starts, std::size_t pair) const {
        const int origin = p_.origins[pair], target = p_.targets[pair];
        const double rate = p_.time_per_energy;
        std::vector<Candidate> chains;
        for (Candidate chain : starts) {
            const int last = chain.link->stations.back();
            if (!in_range(last, target, p_.needs[target])) continue;
            const double to_last = p_.consumption * chain.distance;
            chain.from_last = distance(last, target);
            chain.distance += chain.from_last;
            chain.time += time(last, target);
            const double forced = p_.full_recharge ? rate * to_last : 0;
            const double shortfall = p_.consumption * chain.distance - p_.battery_capacity;
            if (chain.time + std::max(forced, rate * shortfall) > p_.spare_time[pair]) continue;
            if (direct_arc_is_as_good(chain, origin, target)) continue;
            chain.criteria = {chain.distance, chain.time + forced, chain.criteria[2],
                              target == 0 ? 0 : chain.from_last};
            chains.push_back(chain);
        }
        keep_pareto_best(chains);
        return chains;
    }

    // Only at the depot is this the same for every route.
    bool direct_arc_is_as_good(const Candidate& chain, int origin, int target) const {
        const double direct = distance(origin, target);
        if (direct > chain.distance || time(origin, target) > chain.time) return false;
        if (target == 0) return direct <= chain.to_first;
        return origin == 0 &&
               p_.consumption * direct + p_.lacks[0] <= p_.consumption * chain.from_last;
    }

    void add_arc(const Candidate& chain, std::size_t pair) {
        if (chain.link->id < 0) {
            chain.link->id = static_cast<int>(arcs_.chains.size());
            arcs_.chains.push_back(chain.link->stations);
        }
        arcs_.pair.push_back(static_cast<int>(pair));
        arcs_.distance.push_back(chain.distance);
        arcs_.time.push_back(chain.time);
        arcs_.chain.push_back(chain.link->id);
        arcs_.distance_to_first.push_back(chain.to_first);
        arcs_.distance_from_last.push_back(chain.from_last);
    }

    const ChainProblem& p_;
    std::vector<std::vector<Link>> links_by_last_;
    ChainArcs arcs_;
};

}  // namespace

std::optional<ChainArcs> find_chains(const ChainProblem& problem, const Deadline& deadline) {
    return ChainFinder(problem).run(deadline);
}

}  // namespace evrp
