#include "searcher.hpp"

#include <algorithm>

#include "local_search.hpp"
#include "tune.hpp"

namespace evrp::alns {
namespace {

const int kMostRetried = tune("RETRIED", 12);  // absent customers in one iteration
const int kTrialIterations = tune("TRIAL", 15);
const int kBetweenTrials = tune("BETWEEN", 8);
const double kSeedAbsent = tune("SEEDABS", 0.5);
const double kRise = tune("RISE", 0.02), kDecay = tune("DECAY", 0.001), kFloor = tune("FLOOR", 2), kAlways = tune("ALWAYS", 0);
const int kLost = tune("LOST", 3000);
const double kTrialHeat = tune("TRIALHEAT", 1);

}  // namespace

Searcher::Searcher(const Problem& problem, const Settings& settings, std::uint64_t seed)
    : problem_(problem),
      random_(seed),
      plan_(problem),
      ruin_(problem, settings, random_),
      recreate_(problem, settings, random_),
      siting_(problem, settings, random_),
      log_(problem),
      adaptive_(settings.has("adaptive_weights")),
      local_search_(settings.has("local_search")),
      annealing_(settings.has("annealing")),
      fleet_moves_(settings.has("fleet_change") && problem.days.size() > 1),
      penalties_(settings.has("penalties")),
      absences_(problem.days.size(), std::vector<double>(problem.first_station, 1)) {
    for (int day = 0; day < count(problem.days); ++day) {
        if (!problem.days[day].customers.empty()) days_.push_back(day);
    }
}

void Searcher::construct(const Deadline& deadline) {
    for (int day : days_) recreate_.fill(plan_.enter(day), &deadline);
    siting_.close_surplus(plan_);
    for (int day : days_) {
        if (plan_.days()[day].missing() > 0) recreate_.fill(plan_.enter(day), &deadline);
    }
    record(nullptr);
}

int Searcher::run(int iterations, double temperature, bool until_complete, const Deadline& deadline) {
    if (days_.empty()) return iterations;
    temperature_ = annealing_ ? temperature : 0;
    const bool trials = frozen_fleet_.empty() && (siting_.has_moves() || fleet_moves_);
    if (const bool penalised = penalties_ && !until_complete; penalised != penalised_) {
        penalised_ = penalised;
        for (auto& absences : absences_) std::ranges::fill(absences, penalised ? 2 * kFloor * leg_cost_ : 1);
    }
    int done = 0;
    while (done < iterations && !(until_complete && plan_.missing() == 0) && !deadline.passed()) {
        if (incomplete_for_ > kLost && frozen_fleet_.empty()) {
            load(std::vector(best_));
            incomplete_for_ = 0;
        }
        if (trials && --until_trial_ < 0 && !(penalised_ && plan_.missing() > 0)) {
            done += trial(kTrialIterations, deadline);
            until_trial_ = siting_.has_moves() ? kBetweenTrials : 20 * kBetweenTrials;
        } else {
            iterate(draw_day(), {});
            ++done;
        }
    }
    return done;
}

void Searcher::shrink_fleet() {
    const std::vector<int> fleet = plan_.fleet();
    std::vector<int> types;
    for (int vehicle = 0; vehicle < count(fleet); ++vehicle) types.insert(types.end(), fleet[vehicle], vehicle);
    if (types.empty()) return;
    plan_.fleet_limit = count(types) - 1;
    plan_.retire(random_.pick(types), random_);
    for (auto& absences : absences_) std::ranges::fill(absences, 1);
    for (int day : days_) recreate_.fill(plan_.enter(day));
    record(nullptr);
}

void Searcher::load(const std::vector<Trip>& trips) {
    confine({});
    const Rank rank = problem_.rank(trips);
    if (rank.beats(best_rank_)) {
        best_ = trips;
        best_rank_ = rank;
    }
    for (const Trip& trip : trips) log_.add(trip.day, trip.vehicle, trip.visits, problem_.length(trip.visits), rank);
    plan_.load(trips, random_);
    plan_.fleet_limit = problem_.fleet_first ? rank.fleet : problem_.max_vehicles;
    record(nullptr);
}

void Searcher::confine(const std::vector<int>& days) {
    days_.clear();
    for (int day = 0; day < count(problem_.days); ++day) {
        const bool wanted = days.empty() || std::ranges::find(days, day) != days.end();
        if (wanted && !problem_.days[day].customers.empty()) days_.push_back(day);
    }
    frozen_fleet_ = days.empty() ? std::vector<int>() : plan_.fleet();
}

int Searcher::draw_day() {
    int day = random_.pick(days_);
    for (int tries = 2 * count(days_) - 2; tries > 0 && plan_.days()[day].missing() == 0; --tries) {
        day = random_.pick(days_);
    }
    return day;
}

// Any customer, but rather one that is missing or near one of the stations.
int Searcher::draw_seed(const DayPlan& day, const std::vector<int>& stations) {
    if (day.missing() > 0 && random_.chance(kSeedAbsent)) return random_.pick(day.absent());
    int seed = random_.pick(day.day().customers);
    if (stations.empty()) return seed;
    const int node = problem_.first_station + random_.pick(stations);
    for (int draws = count(day.day().customers) / 15; draws > 0; --draws) {
        const int other = random_.pick(day.day().customers);
        if (problem_.arc(node, other).distance < problem_.arc(node, seed).distance) seed = other;
    }
    return seed;
}

void Searcher::iterate(int day_index, const std::vector<int>& stations) {
    DayPlan& day = plan_.enter(day_index);
    if (!frozen_fleet_.empty()) day.share_fleet(frozen_fleet_, plan_.fleet_size());
    const Score before = score(day);
    Target target{before, before.rank.cost + day.day().weight * tolerated_loss()};
    if (penalised_ && !in_trial_ && (before.missing > 0 || day.fleet() >= plan_.fleet_limit || kAlways)) {
        target.penalised = true;
        target.most_cost += before.absences;
    }
    const int seed = draw_seed(day, stations);
    absent_before_ = day.absent();
    ruin_.apply(day, seed);
    gather_pending(day, seed);
    bool accepted = recreate_.apply(day, pending_, absences_[day_index], target) && target.is_met_by(score(day));
    const bool differs = accepted && std::abs(day.rank().cost - before.rank.cost) > kNoise;
    if (differs && local_search_) descend(day, pending_);
    accepted = accepted && day.settle() && target.is_met_by(score(day));
    if (adaptive_) {
        const bool success = accepted && differs && (before.missing > 0 || day.rank().beats(before.rank));
        ruin_.reward(success);
        recreate_.reward(success);
    }
    if (accepted) {
        if (differs || before.missing > 0 || day.rank().fleet != before.rank.fleet) record(&day);
        day.commit();
    } else {
        day.roll_back();
    }
    update_absences(day);
}

void Searcher::update_absences(const DayPlan& day) {
    std::vector<double>& absences = absences_[day.day_index()];
    if (!penalised_) {
        for (int customer : day.absent()) absences[customer] += !problem_.is_optional(customer);
        return;
    }
    if (day.missing() > 0) {
        ++incomplete_for_;
        for (int customer : day.absent()) absences[customer] += kRise * leg_cost_;
        return;
    }
    incomplete_for_ = 0;
    if (!random_.chance(1.0 / 16)) return;
    for (double& penalty : absences) penalty += kDecay * 16 * (kFloor * leg_cost_ - penalty);
}

// Those just removed, and the nearest of those that were absent already.
void Searcher::gather_pending(const DayPlan& day, int seed) {
    pending_.assign(day.absent().begin() + count(absent_before_), day.absent().end());
    if (problem_.has_carrier && random_.chance(0.02)) {
        pending_ = day.absent();  // enough to fill a vehicle that stands idle
        return;
    }
    if (count(absent_before_) > kMostRetried) {
        std::ranges::partial_sort(absent_before_, absent_before_.begin() + kMostRetried, {}, [&](int customer) {
            return std::pair(problem_.direct.from(seed)[customer].distance, customer);
        });
        absent_before_.resize(kMostRetried);
    }
    const double share = problem_.has_carrier ? random_.between(0.1, 1.2) : 1;
    for (int customer : absent_before_) {
        if (!problem_.is_optional(customer) || random_.chance(share)) pending_.push_back(customer);
    }
}

// Changes what the days share, lets the routes adapt, and then judges the whole.
int Searcher::trial(int most_iterations, const Deadline& deadline) {
    const Score before = score();
    const Target target{before, before.rank.cost + kTrialHeat * tolerated_loss()};
    Plan::Snapshot snapshot = plan_.snapshot();
    const int fleet_limit = plan_.fleet_limit;
    std::vector<int> stations;
    if (siting_.has_moves() && !(fleet_moves_ && random_.chance(0.1))) {
        stations = siting_.apply(plan_);
    } else {
        change_fleet();
    }
    // More vehicles are an easy way out, but one that later iterations seldom take back.
    if (before.missing == 0 && random_.chance(0.7)) plan_.fleet_limit = std::min(fleet_limit, plan_.fleet_size() + stations.empty());
    for (int day : days_) {
        if (!plan_.days()[day].absent().empty()) recreate_.fill(plan_.enter(day));
    }
    record(nullptr);
    in_trial_ = true;
    int done = 0;
    for (; done < most_iterations && !deadline.passed(); ++done) iterate(draw_day(), stations);
    in_trial_ = false;
    plan_.fleet_limit = fleet_limit;
    Score now = score(), then = before;
    then.absences = 0;
    for (const DayPlan& day : snapshot.days) then.absences += score(day).absences;
    if (Target{then, target.most_cost}.is_met_by(now)) {
        siting_.close_surplus(plan_);
    } else {
        plan_.restore(std::move(snapshot));
    }
    record(nullptr);
    return done;
}

// Takes a vehicle away from every day, or gives its routes to another type.
void Searcher::change_fleet() {
    const int old_type = random_.below(problem_.vehicles.size());
    const int new_type = random_.below(problem_.vehicles.size());
    plan_.retire(old_type, random_);
    if (new_type == old_type) return;
    for (int index : days_) {
        DayPlan& day = plan_.enter(index);
        if (day.absent().empty() || !day.can_add(new_type)) continue;
        const int slot = day.add_route(new_type), customer = random_.pick(day.absent());
        day.replace(slot, 0, {&customer, 1}, 1, 0);
        day.trim(slot, random_);
        day.commit();
    }
}

Score Searcher::score(const DayPlan& day) const {
    Score result{0, 0, day.rank()};
    for (int customer : day.absent()) {
        if (problem_.is_optional(customer)) continue;
        ++result.missing;
        result.absences += absences_[day.day_index()][customer];
    }
    return result;
}

Score Searcher::score() const {
    Score result{plan_.missing(), 0, plan_.rank()};
    for (const DayPlan& day : plan_.days()) result.absences += score(day).absences;
    return result;
}

double Searcher::tolerated_loss() { return temperature_ * leg_cost_ * random_.exponential() + kNoise; }

// Notes the present plan, and the changed routes of a day or else all routes.
void Searcher::record(const DayPlan* changed) {
    const bool complete = plan_.missing() == 0;
    Rank rank = complete || penalised_ ? plan_.rank() : kNoPlan;
    if (!complete && penalised_) {
        rank.cost += score().absences;
        rank = std::max(rank, {best_rank_.fleet, best_rank_.cost + leg_cost_});
    }
    const bool is_best = complete && rank.beats(best_rank_);
    if (is_best) {
        best_ = plan_.trips();
        best_rank_ = rank;
    }
    if (complete && problem_.fleet_first && !in_trial_) plan_.fleet_limit = rank.fleet;
    double running_cost = 0, legs = 0;
    for (const DayPlan& day : plan_.days()) {
        running_cost += day.running_cost();
        legs += day.day().weight * (count(day.day().customers) + day.num_routes());
        const auto note = [&](int slot) {
            const Route& route = day.route(slot);
            if (!route.empty()) log_.add(day.day_index(), route.vehicle, route.visits, route.distance, rank);
        };
        if (is_best || !changed) {
            for (int slot = 0; slot < day.slots(); ++slot) note(slot);
        } else if (&day == changed) {
            std::ranges::for_each(day.changed(), note);
        }
    }
    if ((is_best || !changed) && legs > 0) leg_cost_ = running_cost / legs;
}

}  // namespace evrp::alns
