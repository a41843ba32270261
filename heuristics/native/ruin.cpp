#include "ruin.hpp"

namespace evrp::alns {
namespace {

constexpr double kMeanRemoved = 10;
constexpr double kLongestString = 10;
constexpr double kSplitChance = 0.5;
constexpr double kKeepGrowing = 0.9;
constexpr int kMostRelated = 12;

// The customer nearest to `seed` that is on a route other than `avoided`, or 0.
int routed_near(const DayPlan& plan, int seed, int avoided = -1, int skipped = 0) {
    int found = 0;
    for (int customer : plan.day().neighbours[seed]) {
        if (plan.slot_of(customer) < 0 || plan.slot_of(customer) == avoided) continue;
        found = customer;
        if (skipped-- == 0) break;
    }
    return found;
}

// Turns a route round its cycle of customers, so that the depot comes where that costs least.
void start_nearest(DayPlan& plan, int slot) {
    Route& blank = plan.blank(plan.route(slot).vehicle);
    std::vector<int> order = plan.route(slot).customers(), best = order;
    double least = kInfinity;
    for (int turn = 0; turn < count(order); ++turn) {
        const Splice turned{blank, 0, order, blank, 1};
        const double cost = plan.router().min_cost(turned);
        if (cost < least && plan.router().carries(turned)) least = cost, best = order;
        std::ranges::rotate(order, order.begin() + 1);
    }
    plan.dissolve(slot);
    plan.replace(slot, 0, best, 1, 0);
}

}  // namespace

Ruin::Ruin(const Problem& problem, const Settings& settings, Random& random) : random_(random) {
    if (settings.contains("string_removal")) operators_.add(&Ruin::strings, 10);
    if (settings.contains("tail_exchange")) operators_.add(&Ruin::tails, 2);
    if (settings.contains("type_change") && problem.vehicles.size() > 1)
        operators_.add(&Ruin::vehicle_type, 2);
    if (settings.contains("shipment_removal") && problem.has_shipments)
        operators_.add(&Ruin::shipments, 3);
}

void Ruin::apply(DayPlan& plan, int seed) {
    if (!operators_.empty()) (this->*operators_.draw(random_))(plan, seed);
}

// Adjacent string removal (Christiaens, Vanden Berghe 2020).
void Ruin::strings(DayPlan& plan, int seed) {
    if (plan.num_routes() == 0) return;
    const double routed = count(plan.day().customers) - count(plan.absent());
    const double longest = std::min(kLongestString, routed / plan.num_routes() + 1);
    const int wanted =
        static_cast<int>(random_.between(1, std::max(2.0, 4 * kMeanRemoved / (1 + longest))));
    cut_.clear();
    for (int customer : plan.day().neighbours[seed]) {
        const int slot = plan.slot_of(customer);
        if (slot < 0 || std::ranges::find(cut_, slot) != cut_.end()) continue;
        cut_string(plan, customer, longest);
        cut_.push_back(slot);
        if (count(cut_) == wanted) break;
    }
}

void Ruin::cut_string(DayPlan& plan, int customer, double longest) {
    const int slot = plan.slot_of(customer);
    const int size = plan.route(slot).size();
    const int length = 1 + static_cast<int>(random_.uniform() * std::min<double>(size, longest));
    int kept = 0;  // a split string spares customers in its middle
    if (length > 1 && length < size && random_.chance(kSplitChance)) {
        for (kept = 1; length + kept < size && random_.chance(kKeepGrowing);) ++kept;
    }
    const int position = plan.route(slot).position_of(customer);
    const int span = length + kept;
    const int lowest = std::max(1, position - span + 1);
    const int start = lowest + random_.below(std::min(position, size - span + 1) - lowest + 1);
    const int before = kept > 0 ? 1 + random_.below(length - 1) : length;
    if (kept > 0) plan.replace(slot, start + before + kept - 1, {}, start + span, 0);
    plan.remove(slot, start - 1, start + before, random_);
}

// Crosses two routes where they pass each other, which no few insertions can do to long routes.
void Ruin::tails(DayPlan& plan, int seed) {
    const int customer = routed_near(plan, seed);
    const int slot = plan.slot_of(customer);
    const int partner = routed_near(plan, seed, slot, random_.early(10));
    if (partner == 0) return strings(plan, seed);
    const int other = plan.slot_of(partner);
    const int last = plan.route(slot).position_of(customer);
    const int other_last = plan.route(other).position_of(partner) - 1;
    plan.exchange_tails(slot, last, other, other_last);
    for (const auto& [index, segment] : {std::pair(slot, last), std::pair(other, other_last)}) {
        const int end = plan.route(index).size() + 1;
        const int from = std::max(0, segment - random_.below(4));
        plan.remove(index, from, std::min(end, segment + 1 + random_.below(4)), random_);
    }
}

// Related removal (Shaw 1998): shipments that begin and end near where that of the seed does.
void Ruin::shipments(DayPlan& plan, int seed) {
    const Problem& problem = plan.problem();
    const auto last_of = [&](int first) {
        return problem.partner(first) == kNone ? first : problem.partner(first);
    };
    const int origin = problem.leader(seed);
    related_.clear();
    for (int customer : plan.day().neighbours[origin]) {
        if (plan.slot_of(customer) < 0 || problem.ends[customer].is_delivery) continue;
        const double apart = problem.distance(origin, customer) +
                             problem.distance(last_of(origin), last_of(customer));
        related_.emplace_back(apart * random_.between(1, 2), customer);
    }
    const int wanted = std::min(count(related_), 2 + random_.below(kMostRelated - 1));
    std::ranges::partial_sort(related_, related_.begin() + wanted);
    for (const auto& [apart, customer] : std::span(related_).first(wanted)) {
        const int slot = plan.slot_of(customer);
        if (slot < 0) continue;
        const int position = plan.route(slot).position_of(customer);
        plan.remove(slot, position - 1, position + 1, random_);
    }
}

// Gives a route a spare vehicle of another type or depot, or the vehicle of another route.
void Ruin::vehicle_type(DayPlan& plan, int seed) {
    const int customer = routed_near(plan, seed);
    if (customer == 0) return;
    const int slot = plan.slot_of(customer);
    const int before = plan.route(slot).vehicle, after = other_vehicle(plan, before);
    if (after == before) return strings(plan, seed);
    const Vehicle &was = plan.problem().vehicles[before], &is = plan.problem().vehicles[after];
    std::vector<int> owners;
    for (int other = 0; other < plan.slots(); ++other) {
        if (!plan.route(other).empty() && plan.route(other).vehicle == after)
            owners.push_back(other);
    }
    plan.change_vehicle(slot, after);
    if (!plan.within_limits() ||
        (!owners.empty() && was.depot == is.depot && random_.chance(0.5))) {
        const int other = owners.empty() ? slot : random_.pick(owners);
        plan.change_vehicle(other, before);
        plan.trim(other, random_);
    }
    if (was.depot != is.depot) start_nearest(plan, slot);
    plan.trim(slot, random_);
    if (random_.chance(0.7)) strings(plan, seed);
}

// One at an open depot, which mostly differs in its type or in its depot alone. Else the same.
int Ruin::other_vehicle(const DayPlan& plan, int vehicle) {
    const std::vector<Vehicle>& all = plan.problem().vehicles;
    int other = vehicle;
    for (int tries = 0; tries < count(all); ++tries) {
        const int drawn = (vehicle + 1 + random_.below(count(all) - 1)) % count(all);
        if (!plan.has_open_depot(drawn)) continue;
        other = drawn;
        if (all[other].type == all[vehicle].type || all[other].depot == all[vehicle].depot) break;
    }
    return other;
}

}  // namespace evrp::alns
