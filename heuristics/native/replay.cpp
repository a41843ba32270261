// Route evaluation for vehicles that visit no stations: each route is driven anew from the depot.
#include "charging.hpp"
#include "route/placement.hpp"

namespace evrp::alns {
namespace {

class Replay final : public Charging {
public:
    explicit Replay(int vehicle) : vehicle_(vehicle) {}

    void set_open(const std::vector<bool>&) override {}
    void complete(const Day&, Route&) override {}

    double cost(const Day& day, const Splice& splice, double bound) override {
        order_ = splice.customers(std::move(order_));
        const double cost = cost_of(day, order_);
        return cost < bound ? cost : kInfinity;
    }

    int reach(const Day& day, Route& route) override {
        order_.clear();
        order_ = route.customers(1, std::move(order_));
        if (cost_of(day, order_) < kInfinity) return count(route.stops);
        // A prefix would fail for its open shipments alone.
        int position = day.classes[vehicle_].guide->has_shipments ? route.size() : 1;
        while (position < route.size() &&
               cost_of(day, std::span(order_).first(position)) < kInfinity)
            ++position;
        return position;
    }

    double trace(const Day& day, Route& route) override {
        route.visits = route.customers(1, std::move(route.visits));
        return cost_of(day, route.visits);
    }

private:
    double cost_of(const Day& day, std::span<const int> customers) const {
        return route_cost(*day.classes[vehicle_].guide, customers);
    }

    const int vehicle_;
    std::vector<int> order_;
};

}  // namespace

std::unique_ptr<Charging> make_replay(int vehicle) { return std::make_unique<Replay>(vehicle); }

}  // namespace evrp::alns
