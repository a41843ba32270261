#include "ruin.hpp"

namespace evrp::consistent {
namespace {

constexpr int kMaxTaken = 15;
constexpr int kLongestString = 8;

// The chances of an iteration.
constexpr double kScattered = 0.1, kNearest = 0.25, kWholeCluster = 0.03;
constexpr double kNewProfile = 0.1, kNewDepot = 0.03, kReversal = 0.05;

}  // namespace

// The tours keep it until `finish`.
void Ruin::take(Plan& plan, int request) {
    if (plan.vehicle_of[request] == kNone) return;
    plan.vehicles[plan.vehicle_of[request]].is_changed = true;
    plan.vehicle_of[request] = kNone;
    taken_.push_back(request);
}

// From each vehicle near the seed, stops that follow one another on one day.
void Ruin::take_strings(Plan& plan, int seed, int wanted) {
    for (const int near : problem_.requests[seed].neighbours) {
        const int index = plan.vehicle_of[near], left = wanted - std::ssize(taken_);
        if (left <= 0) return;
        if (index == kNone || plan.vehicles[index].is_changed) continue;
        const Request& request = problem_.requests[near];
        const auto visits = plan.vehicles[index].tours[random_.pick(request.days)].visits();
        const int size = std::ssize(visits);
        const int length = 1 + random_.below(std::min({size, left, kLongestString}));
        const int at = std::ranges::find(visits, request.first) - visits.begin();
        const int begin = std::clamp(at - random_.below(length), 0, size - length);
        for (const int node : visits.subspan(begin, length)) take(plan, problem_.request_of[node]);
    }
}

// Where the new type has no vehicle to spare, one of them takes the old type in return.
void Ruin::change_profile(Plan& plan, Vehicle& vehicle) {
    const int profile = random_.below(problem_.profiles.size());
    const int type = problem_.profiles[profile].type;
    if (type == problem_.profiles[vehicle.profile].type || judge_.has_spare(plan, type)) {
        vehicle.profile = profile;
    } else if (Vehicle& other = plan.vehicles[random_.pick(plan.vehicle_of)]; &other != &vehicle) {
        std::swap(vehicle.profile, other.profile);
        other.is_changed = true;
    }
    vehicle.is_changed = true;
}

void Ruin::move_depot(Plan& plan, int from) {
    const int to = random_.below(problem_.depots.size());
    for (Vehicle& vehicle : plan.vehicles) {
        const auto [type, depot] = problem_.profiles[vehicle.profile];
        for (int k = 0; depot == from && k < std::ssize(problem_.profiles); ++k) {
            if (problem_.profiles[k].type == type && problem_.profiles[k].depot == to)
                vehicle.profile = k, vehicle.is_changed = true;
        }
    }
}

std::vector<int>& Ruin::finish(Plan& plan) {
    const auto is_taken = [&](int request) { return plan.vehicle_of[request] == kNone; };
    for (Vehicle& vehicle : plan.vehicles) {
        if (!vehicle.is_changed) continue;
        std::erase_if(vehicle.cluster, is_taken);
        for (Tour& tour : vehicle.tours) {
            std::erase_if(tour.nodes, [&](int node) {
                return node != kDepot && is_taken(problem_.request_of[node]);
            });
        }
        judge_.drive_all(vehicle);
    }
    judge_.count(plan);
    return taken_;
}

std::vector<int>& Ruin::apply(Plan& plan) {
    taken_.clear();
    const int size = std::ssize(problem_.requests), seed = random_.below(size);
    const int wanted = 1 + random_.below(std::min(size, kMaxTaken));
    const std::vector<int>& neighbours = problem_.requests[seed].neighbours;
    Vehicle& vehicle = plan.vehicles[plan.vehicle_of[seed]];
    const int depot = problem_.profiles[vehicle.profile].depot;

    if (problem_.profiles.size() > 1 && random_.chance(kNewProfile)) {
        change_profile(plan, vehicle);
    } else if (problem_.depots.size() > 1 && random_.chance(kNewDepot)) {
        move_depot(plan, depot);
    } else if (random_.chance(kReversal)) {
        // Whole days turn together, or the spread would stop each of them.
        const auto is_customer = [&](int r) { return problem_.requests[r].second == kNone; };
        if (std::ranges::all_of(vehicle.cluster, is_customer)) {
            for (Tour& tour : vehicle.tours) std::ranges::reverse(tour.nodes);
            vehicle.is_changed = true;
        }
    }

    if (double draw = random_.uniform(); (draw -= kWholeCluster) < 0) {
        for (const int request : vehicle.cluster) take(plan, request);
    } else if ((draw -= kScattered) < 0) {
        for (int k = 0; k < wanted; ++k) take(plan, random_.below(size));
    } else if (draw < kNearest || vehicle.is_changed) {
        for (int k = 0; k < wanted; ++k) take(plan, neighbours[k]);
    } else {
        take_strings(plan, seed, wanted);
    }
    return finish(plan);
}

std::vector<int>& Ruin::shrink_fleet(Plan& plan) {
    taken_.clear();
    const auto draw = [&] { return &plan.vehicles[random_.pick(plan.vehicle_of)].cluster; };
    const std::vector<int>*one = draw(), *other = draw();
    for (const int request : *(one->size() < other->size() ? one : other)) take(plan, request);
    return finish(plan);
}

}  // namespace evrp::consistent
