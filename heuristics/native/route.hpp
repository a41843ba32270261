// A route is a sequence of customers. Its stations are implied: each prefix and each suffix keeps
// a front of labels, one for every way of charging that no other beats. Joining two fronts prices
// a move together with the best stations for the whole new route, whatever its length.
#pragma once

#include <optional>
#include <span>

#include "detours.hpp"
#include "problem.hpp"

namespace evrp::alns {

// A forward or backward state of a route model, and how it was reached.
struct Label {
    double cost;
    std::array<double, kMaxResources> resources = {};
    Via via = {};
    std::uint8_t parent = 0;
    bool charges_here = false;
};

struct Front {
    std::span<const Label> labels;  // cheapest first
    Label ideal;                    // the best of each field, for quick refusals
};

// The fronts of the first so many stops from one end. They are computed when first needed.
class Fronts {
public:
    int size() const { return count(ends_); }
    Front operator[](int index) const {
        const int begin = index == 0 ? 0 : ends_[index - 1];
        return {{labels_.data() + begin + 1, labels_.data() + ends_[index]}, labels_[begin]};
    }
    void push(const Front& front) {
        labels_.push_back(front.ideal);
        labels_.insert(labels_.end(), front.labels.begin(), front.labels.end());
        ends_.push_back(count(labels_));
    }
    void keep(int fronts) {
        if (fronts >= size()) return;
        ends_.resize(fronts);
        labels_.resize(fronts == 0 ? 0 : ends_.back());
    }

private:
    std::vector<Label> labels_;
    std::vector<int> ends_;
};

// A stop, with what its prefix achieves and its suffix demands if the battery is left aside.
struct Position {
    int node = kDepot;
    double next_leg = 0;
    double load = 0;    // up to and including this stop
    double driven = 0;  // up to this stop
    Clock::Forward leaves = {};
    Clock::Backward due = {};
};

struct Route {
    int vehicle = 0;
    std::vector<Position> stops = std::vector<Position>(2);  // from the depot to the depot
    // Their sum is the true cost of a settled route. Moves change the first, which settling resets
    // to the guide's cost.
    double cost = 0;
    double correction = 0;
    double overload = 0;
    Fronts forward;                           // on leaving each stop
    Fronts backward;                          // on reaching each stop, from the last to the first
    std::vector<int> visits;                  // stations included; empty until the route is settled
    mutable std::optional<double> surcharge;  // once Router::surcharge has asked for it

    int size() const { return count(stops) - 2; }
    bool empty() const { return size() == 0; }
    int node(int position) const { return stops[position].node; }
    double load() const { return stops.back().load; }
    // What the stations add to the cost.
    double detour() const { return cost - stops.back().driven; }
    double mean_leg() const { return empty() ? 0 : stops.back().driven / (size() + 1); }
    // `nodes`, followed by the customers from this position on.
    std::vector<int> customers(int first = 1, std::vector<int> nodes = {}) const {
        for (int position = first; position <= size(); ++position) nodes.push_back(node(position));
        return nodes;
    }
    int position_of(int customer) const {
        int position = 1;
        while (node(position) != customer) ++position;
        return position;
    }
};

// A route to be: `head` up to position `last`, then `middle`, then `tail` from position `first`.
struct Splice {
    Route& head;
    int last;
    std::span<const int> middle;
    Route& tail;
    int first;

    // In the memory of `nodes`.
    std::vector<int> customers(std::vector<int> nodes = {}) const {
        nodes.clear();
        for (int position = 1; position <= last; ++position) nodes.push_back(head.node(position));
        nodes.insert(nodes.end(), middle.begin(), middle.end());
        return tail.customers(first, std::move(nodes));
    }
    double load(const Day& day) const {
        double total = head.stops[last].load + tail.load() - tail.stops[first - 1].load;
        for (int customer : middle) total += day.demand[customer];
        return total;
    }
};

}  // namespace evrp::alns
