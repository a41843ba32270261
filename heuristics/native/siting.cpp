#include "siting.hpp"

#include <algorithm>

namespace evrp::alns {

Siting::Siting(const Problem& problem, const Settings& settings, Random& random)
    : problem_(problem), random_(random) {
    if (problem.decisions.empty() || problem.max_open == 0) return;
    if (settings.contains("station_opening")) moves_.add(Move::kOpen, 1);
    if (settings.contains("station_closing")) moves_.add(Move::kClose, 2);
    if (settings.contains("station_swap")) moves_.add(Move::kSwap, 4);
}

std::vector<int> Siting::apply(Plan& plan) {
    std::vector<bool> open = plan.open();
    std::vector<int> changed;
    const auto flip = [&](int station) {
        if (station < 0) return;
        open[station] = !open[station];
        changed.push_back(station);
        if (!open[station]) return;
        for (int rival : problem_.stations[station].rivals) open[rival] = false;
    };
    const auto num_open = [&] {
        return std::ranges::count_if(problem_.decisions,
                                     [&](int station) { return open[station]; });
    };
    do {
        const Move move = moves_.draw(random_);
        const bool closes = move != Move::kOpen || num_open() >= plan.station_limit;
        const int closed = closes ? to_close(plan, open) : -1;
        if (move != Move::kClose && plan.station_limit > 0) {
            const bool nearby = closed >= 0 && random_.chance(0.5);
            flip(to_open(open,
                         nearby ? problem_.first_station + closed : needy_customer(plan, closed)));
        }
        if (closed >= 0 && open[closed]) flip(closed);
    } while (random_.chance(0.3));
    plan.set_open(open, random_);
    return changed;
}

void Siting::close_surplus(Plan& plan) {
    if (problem_.decisions.empty()) return;
    const std::vector<int> visits = plan.station_visits();
    std::vector<int> busiest = problem_.decisions;
    std::ranges::stable_sort(busiest, {}, [&](int station) { return -visits[station]; });
    std::vector<bool> open = plan.open();
    for (int index = 0; index < count(busiest); ++index) {
        open[busiest[index]] = visits[busiest[index]] > 0 && index < plan.station_limit;
    }
    plan.set_open(open, random_);
}

void Siting::close_one(Plan& plan) {
    close_surplus(plan);
    std::vector<bool> open = plan.open();
    const auto is_open = [&](int station) { return open[station]; };
    if (const int station = to_close(plan, open); station >= 0) open[station] = false;
    plan.station_limit = std::ranges::count_if(problem_.decisions, is_open);
    plan.set_open(open, random_);
}

// The less used of two open stations, or -1.
int Siting::to_close(const Plan& plan, const std::vector<bool>& open) {
    std::vector<int> stations = problem_.decisions;
    std::erase_if(stations, [&](int station) { return !open[station]; });
    if (stations.empty()) return -1;
    const std::vector<int> visits = plan.station_visits();
    const int one = random_.pick(stations), other = random_.pick(stations);
    return visits[one] <= visits[other] ? one : other;
}

// A closed station, most likely one of the nearest to the node, or -1.
int Siting::to_open(const std::vector<bool>& open, int near_node) {
    std::vector<int> stations = problem_.decisions;
    std::erase_if(stations, [&](int station) { return open[station]; });
    if (stations.empty()) return -1;
    std::ranges::stable_sort(stations, {}, [&](int station) {
        return problem_.distance(near_node, problem_.first_station + station);
    });
    const int range = random_.chance(0.9) ? std::min(count(stations), 12) : count(stations);
    return stations[random_.early(range)];
}

// A customer that is on no route or on one that uses the closed station, else any node.
int Siting::needy_customer(const Plan& plan, int closed) {
    std::vector<int> needy;
    for (const DayPlan& day : plan.days()) {
        needy.insert(needy.end(), day.absent().begin(), day.absent().end());
        for (int slot = 0; closed >= 0 && slot < day.slots(); ++slot) {
            const Route& route = day.route(slot);
            const auto uses = [&](int visit) { return problem_.visit(visit).station == closed; };
            if (std::ranges::any_of(route.visits, uses))
                needy = route.customers(1, std::move(needy));
        }
    }
    return needy.empty() || random_.chance(0.2) ? random_.below(problem_.layout->num_nodes)
                                                : random_.pick(needy);
}

}  // namespace evrp::alns
