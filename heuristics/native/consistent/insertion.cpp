#include "insertion.hpp"

namespace evrp::consistent {
namespace {

// Estimates only order the choices. This many of each kind are scored in full.
constexpr int kVehiclesTried = 3;
constexpr int kCombinationsTried = 3;
constexpr std::size_t kPositionsTried = 5;
constexpr double kPositionBlink = 0.05;

double added_excess(double load, double more, double capacity) {
    return std::max(0.0, load + more - capacity) - std::max(0.0, load - capacity);
}

}  // namespace

Insertion::Insertion(Judge& judge, Random& random)
    : judge_(judge),
      problem_(judge.problem),
      random_(random),
      unused_(problem_.profiles.size()),
      positions_(problem_.num_days) {
    for (int profile = 0; profile < std::ssize(unused_); ++profile) {
        unused_[profile].profile = profile;
        judge_.drive_all(unused_[profile]);
    }
}

// Prices arcs, lateness and a shipment's load. It may leave out positions whose arcs alone reach
// the `bound`.
void Insertion::for_each_position(const Tour& tour, const Class& vehicle, const Request& request,
                                  const double& bound, auto&& take) const {
    struct Walk {
        int node;
        double start, late;
    };
    const auto step = [&](Walk from, int to) -> Walk {
        const Order& order = vehicle.orders[to];
        const double time =
            from.start + vehicle.orders[from.node].service + vehicle.time(from.node, to);
        return {to, std::max(std::min(time, order.closes), order.opens),
                from.late + std::max(0.0, time - order.closes)};
    };
    const auto lateness_price = [&](Walk from, int next) {
        const Timing& rest = tour.timing[next];
        const double time = from.start + vehicle.orders[from.node].service +
                            vehicle.time(from.node, tour.nodes[next]);
        const double late = from.late + std::max(0.0, time - rest.latest) + rest.late_after;
        return judge_.prices[kLateness] * (late - tour.score.excess[kLateness]);
    };
    const auto detour = [&](int from, int via, int to) {
        return judge_.arc(vehicle, from, via) + judge_.arc(vehicle, via, to) -
               judge_.arc(vehicle, from, to);
    };
    for (int i = 0; i <= tour.size(); ++i) {
        const double arcs = detour(tour.nodes[i], request.first, tour.nodes[i + 1]);
        if (arcs >= bound) continue;
        const Timing& before = tour.timing[i];
        Walk walk = step({tour.nodes[i], before.start, before.late_before}, request.first);
        const double start = walk.start;
        if (request.second == kNone) {
            take(Position{arcs + lateness_price(walk, i + 1), start, i, i});
            continue;
        }
        const double room = vehicle.capacity + tour.score.excess[kOverload] - tour.demand -
                            vehicle.orders[request.first].amount;
        double overload = 0;
        for (int j = i; j <= tour.size(); walk = step(walk, tour.nodes[++j])) {
            overload = std::max(overload, tour.timing[j].load_change - room);
            const double both = arcs + detour(walk.node, request.second, tour.nodes[j + 1]) +
                                judge_.prices[kOverload] * overload;
            take(Position{both + lateness_price(step(walk, request.second), j + 1), start, i, j});
        }
    }
}

void Insertion::add_offer(const Plan& plan, const Vehicle& vehicle, int index,
                          const Request& request, double fixed_cost) {
    const int depot = problem_.profiles[vehicle.profile].depot;
    double price = 0, overhead = fixed_cost;
    for (const int day : request.days) {
        const Class& own = problem_.class_of(vehicle.profile, day);
        const Tour& tour = vehicle.tours[day];
        double least = kInfinity, demand = 0, service = 0;
        for_each_position(tour, own, request, least,
                          [&](const Position& at) { least = std::min(least, at.price); });
        for (const int node : {request.first, request.second}) {
            if (node != kNone)
                demand += own.orders[node].demand, service += own.orders[node].service;
        }
        price += least + own.weight * own.service_cost * service +
                 judge_.prices[kOverload] * added_excess(tour.demand, demand, own.capacity);
        overhead += judge_.prices[kOverload] *
                    added_excess(plan.depot_loads[depot * problem_.num_days + day], demand,
                                 problem_.depots[depot].capacity);
    }
    offers_.push_back({price + overhead, overhead, index, &vehicle});
}

void Insertion::put(Tour& tour, const Class& vehicle, const Request& request,
                    const Position& at) const {
    if (request.second != kNone)
        tour.nodes.insert(tour.nodes.begin() + at.second + 1, request.second);
    tour.nodes.insert(tour.nodes.begin() + at.first + 1, request.first);
    judge_.drive(tour, vehicle);
}

// The cheapest comes first, and the prices are what each costs more than that.
void Insertion::list_positions(const Vehicle& vehicle, const Request& request, int turn) {
    const Class& own = problem_.class_of(vehicle.profile, request.days[turn]);
    const Tour& tour = vehicle.tours[request.days[turn]];
    std::vector<Position>& positions = positions_[turn];
    positions.clear();
    for_each_position(tour, own, request, kInfinity,
                      [&](const Position& at) { positions.push_back(at); });
    const auto cheapest = [&](std::size_t from) {
        return std::ranges::min_element(positions.begin() + from, positions.end(), {},
                                        &Position::price);
    };
    if (positions.size() > 1 && random_.chance(kPositionBlink)) positions.erase(cheapest(0));
    if (!own.is_plain || own.kernel->has_shipments) {
        const std::size_t most = kPositionsTried * (request.second == kNone ? 1 : 2);
        const std::size_t tried = std::min(positions.size(), most);
        for (std::size_t k = 0; k < tried; ++k) {
            std::swap(positions[k], *cheapest(k));
            tour_.nodes = tour.nodes;
            put(tour_, own, request, positions[k]);
            positions[k].price = judge_.value(tour_.score);
        }
        positions.resize(tried);
    }
    std::swap(positions[0], *cheapest(0));
    const double least = positions[0].price;
    for (Position& at : positions) at.price -= least;
}

// Under a spread, each position of one day gets those of the other days that suit its time.
void Insertion::combine_positions(int days) {
    chosen_.clear();
    combinations_.clear();
    const int lead = random_.below(days);
    for (const Position& anchor : positions_[lead]) {
        const int begin = std::ssize(chosen_);
        chosen_.resize(begin + days, anchor);
        double total = anchor.price, earliest = anchor.start, latest = anchor.start;
        for (int done = 1; done < days; ++done) {
            const int turn = (lead + done) % days;
            double least = kInfinity;
            for (const Position& at : positions_[turn]) {
                const double apart = std::max(at.start - earliest, latest - at.start);
                const double price = at.price + judge_.prices[kSpread] * (1 + done) / 2 *
                                                    std::max(0.0, apart - problem_.spread);
                if (price < least) least = price, chosen_[begin + turn] = at;
            }
            total += least;
            earliest = std::min(earliest, chosen_[begin + turn].start);
            latest = std::max(latest, chosen_[begin + turn].start);
        }
        combinations_.emplace_back(total, begin);
        if (!problem_.has_spread()) break;
    }
    std::ranges::sort(combinations_);
}

void Insertion::try_vehicle(const Offer& offer, const Request& request) {
    const Vehicle& vehicle = *offer.vehicle;
    const int days = std::ssize(request.days);
    for (int turn = 0; turn < days; ++turn) list_positions(vehicle, request, turn);
    combine_positions(days);
    const double relief = judge_.prices[kSpread] * vehicle.score.excess[kSpread];
    for (int tried = 0; const auto& [more, begin] : combinations_) {
        if (tried == kCombinationsTried) break;
        if (tried++ > 0 && offer.price + more - relief >= best_price_) break;
        trial_ = vehicle;
        for (int turn = 0; turn < days; ++turn) {
            const int day = request.days[turn];
            put(trial_.tours[day], problem_.class_of(vehicle.profile, day), request,
                chosen_[begin + turn]);
        }
        judge_.add_up(trial_);
        const double price =
            offer.overhead + judge_.value(trial_.score) - judge_.value(vehicle.score);
        if (price >= best_price_) continue;
        best_adds_excess_ =
            !std::ranges::equal(trial_.score.excess, vehicle.score.excess, std::less_equal<>());
        best_price_ = price, best_index_ = offer.index;
        std::swap(best_, trial_);
    }
}

void Insertion::commit(Plan& plan, int request) {
    if (best_index_ == kNone) {
        const auto is_unused = [](const Vehicle& vehicle) { return vehicle.cluster.empty(); };
        best_index_ = std::ranges::find_if(plan.vehicles, is_unused) - plan.vehicles.begin();
        if (best_index_ == std::ssize(plan.vehicles)) plan.vehicles.emplace_back();
    }
    best_.cluster.push_back(request);
    best_.is_changed = true;
    std::swap(plan.vehicles[best_index_], best_);
    plan.vehicle_of[request] = best_index_;
    judge_.count(plan);
}

void Insertion::insert(Plan& plan, int number, double credit, double blink) {
    const Request& request = problem_.requests[number];
    offers_.clear();
    for (int index = 0; const Vehicle& vehicle : plan.vehicles) {
        if (!vehicle.cluster.empty()) add_offer(plan, vehicle, index, request, 0);
        ++index;
    }
    for (const Vehicle& vehicle : unused_) {
        const auto [type, depot] = problem_.profiles[vehicle.profile];
        if (plan.fleet >= judge_.max_fleet || !judge_.has_spare(plan, type)) continue;
        const double opening = plan.at_depot[depot] ? 0 : problem_.depots[depot].opening_cost;
        add_offer(plan, vehicle, kNone, request,
                  std::max(0.0, problem_.types[type].fixed_cost + opening - credit));
    }
    best_price_ = kInfinity;
    for (int tried = 0; !offers_.empty() && (tried < kVehiclesTried || best_adds_excess_);) {
        const auto next = std::ranges::min_element(offers_, {}, &Offer::price);
        const Offer offer = *next;
        *next = offers_.back();
        offers_.pop_back();
        if (!offers_.empty() && random_.chance(blink)) continue;
        const ByBreach& excess = offer.vehicle->score.excess;
        double relief = judge_.prices[kSpread] * excess[kSpread];
        for (const int day : request.days) relief += offer.vehicle->tours[day].hidden_cost;
        if (offer.price - relief < best_price_) try_vehicle(offer, request);
        ++tried;
    }
    commit(plan, number);
}

void Insertion::insert_alone(Plan& plan, int request, int profile) {
    best_price_ = kInfinity;
    try_vehicle({0, 0, kNone, &unused_[profile]}, problem_.requests[request]);
    commit(plan, request);
}

}  // namespace evrp::consistent
