#include "descent.hpp"

namespace evrp::consistent {
namespace {

constexpr int kTrials = 60;  // moves that are scored in full, for one vehicle
constexpr int kProfilesTried = 4;
constexpr double kNoise = 1e-10;

}  // namespace

bool Descent::keeps_shipments(const Tour& tour) const {
    const Problem& problem = judge_.problem;
    for (auto at = tour.nodes.begin() + 1; *at != kDepot; ++at) {
        const Request& request = problem.requests[problem.request_of[*at]];
        if (*at == request.second && std::find(tour.nodes.begin(), at, request.first) == at)
            return false;
    }
    return true;
}

// Makes the first move that pays.
bool Descent::improve(Vehicle& vehicle, int day) {
    const Problem& problem = judge_.problem;
    const Class& own = problem.class_of(vehicle.profile, day);
    Tour& tour = vehicle.tours[day];
    const std::vector<int>& nodes = tour.nodes;
    const int size = tour.size();
    if (size < 2) return false;

    const auto spread_price = [&](const Tour& of) {
        if (!problem.has_spread()) return 0.0;
        return judge_.prices[kSpread] * judge_.clash(of, day, problem.num_days);
    };
    const double clash = spread_price(tour), value = judge_.value(tour.score) + clash;
    // A move can pay only if its arcs cost less than what it may save on all else.
    const ByBreach& excess = tour.score.excess;
    double relief = clash + tour.hidden_cost + judge_.prices[kLateness] * excess[kLateness];
    if (!own.is_plain && excess[kFaults] > 0) relief += judge_.prices[kFaults] * size;
    if (own.kernel->has_shipments) relief += judge_.prices[kOverload] * excess[kOverload];
    relief -= kNoise * value;

    const auto pays = [&](auto&& change) {
        if (trials_left_ <= 0) return false;
        tour_.nodes = nodes;
        change(tour_.nodes.begin());
        if (own.kernel->has_shipments && !keeps_shipments(tour_)) return false;
        --trials_left_;
        judge_.drive(tour_, own);
        const double room = value * (1 - kNoise) - judge_.value(tour_.score);
        if (room <= 0 || spread_price(tour_) >= room) return false;
        std::swap(tour, tour_);
        judge_.add_up(vehicle);
        return true;
    };
    const auto arc = [&](int from, int to) { return judge_.arc(own, nodes[from], nodes[to]); };
    if (clash > 0 && pays([&](auto at) { std::reverse(at + 1, at + size + 1); })) return true;
    for (int turn = 0, offset = random_.below(size); turn < size && trials_left_ > 0; ++turn) {
        const int i = 1 + (turn + offset) % size;
        double turned = 0;
        for (int j = i + 1; j <= size; ++j) {
            turned += arc(j, j - 1) - arc(j - 1, j);
            if (turned + arc(i - 1, j) + arc(i, j + 1) - arc(i - 1, i) - arc(j, j + 1) < relief &&
                pays([&](auto at) { std::reverse(at + i, at + j + 1); }))
                return true;
        }
        const double removal = arc(i - 1, i + 1) - arc(i - 1, i) - arc(i, i + 1);
        for (int j = 0; j <= size; ++j) {
            if (j >= i - 2 && j <= i + 1) continue;  // the same, or a reversal of two
            const auto move = [&](auto at) {
                j < i ? std::rotate(at + j + 1, at + i, at + i + 1)
                      : std::rotate(at + i, at + i + 1, at + j + 1);
            };
            if (removal + arc(j, i) + arc(i, j + 1) - arc(j, j + 1) < relief && pays(move))
                return true;
        }
    }
    return false;
}

void Descent::reorder(Vehicle& vehicle, const Deadline& deadline) {
    const int days = judge_.problem.num_days;
    judge_.add_up(vehicle);
    trials_left_ = kTrials;
    for (int day = random_.below(days), left = days; left > 0; day = (day + 1) % days, --left) {
        while (improve(vehicle, day)) {
            if (deadline.passed()) return;
            if (judge_.problem.has_spread()) left = days;
        }
    }
}

void Descent::refit(Plan& plan, int index) {
    const std::vector<Profile>& profiles = judge_.problem.profiles;
    Vehicle& vehicle = plan.vehicles[index];
    const int size = std::ssize(profiles), offset = random_.below(size);
    for (int turn = 0; turn < std::min(size, kProfilesTried); ++turn) {
        const int profile = (offset + turn) % size, type = profiles[profile].type;
        if (profile == vehicle.profile ||
            (type != profiles[vehicle.profile].type && !judge_.has_spare(plan, type)))
            continue;
        const double before = judge_.value(plan);
        other_ = vehicle;
        vehicle.profile = profile;
        judge_.drive_all(vehicle);
        judge_.count(plan);
        if (judge_.value(plan) < before) continue;
        std::swap(vehicle, other_);
        judge_.count(plan);
    }
}

}  // namespace evrp::consistent
