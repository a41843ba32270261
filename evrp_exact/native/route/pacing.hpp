// What a partial route costs by the time at which it ends, if each leg may have any pace, which is
// the time for a unit of distance.
//
// That function is convex (Fukasawa et al., 2018). Wherever its slope is given, all the legs that
// no window holds have one pace. So time and cost are kept as functions of that pace, in which the
// time is piecewise linear.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "route/stop.hpp"

namespace evrp {

struct PaceCosts {
    // `wage` is for all time, and `driving_cost` is on top of it.
    PaceCosts(double drag_cost, double driving_cost, double wage, double min_pace, double max_pace);

    // For a unit of distance, beyond what it costs at the best pace.
    double surcharge(double pace) const { return drag / (pace * pace) + per_time * pace - least; }

    double drag, per_time, wage;
    double fastest, best;
    double slowest;  // beyond this pace, waiting is cheaper
    double least = 0;
};

class Pacing {
public:
    Pacing() = default;
    // It may begin at any time between these two at no cost.
    Pacing(const PaceCosts& costs, double first, double last);

    void drive(double distance);
    // The caller knows that the fastest pace is in time.
    void stay(const PaceCosts& costs, const Stay& stay);

    double least_cost(const PaceCosts& costs) const;
    // The most that it costs more than the other by any time, given that it is no later at first.
    double excess_over(const PaceCosts& costs, const Pacing& other) const;
    // The least cost of itself and a suffix, whose time runs backwards.
    double joined(const PaceCosts& costs, const Pacing& suffix) const;

private:
    // It holds from its `pace` to that of the next one. At the best pace the time may jump, as a
    // later departure is free.
    struct Piece {
        double pace;
        double time;
        double pinned_cost;
        double distance;  // of the other legs, which follow the pace

        double time_at(double to) const { return time + distance * (to - pace); }
        double cost_at(const PaceCosts& costs, double to) const {
            return pinned_cost + distance * costs.surcharge(to);
        }
        Piece from(double to) const { return {to, time_at(to), pinned_cost, distance}; }
    };

    // Labeling copies them all the time, and most have few pieces.
    static constexpr std::size_t kLocal = 4;

    std::span<Piece> pieces() { return {size_ > kLocal ? many_.data() : few_.data(), size_}; }
    std::span<const Piece> pieces() const { return const_cast<Pacing*>(this)->pieces(); }
    void assign(std::span<const Piece> pieces);
    // Calls `take(own, others, from, until)` on each span of paces, until it returns true.
    void side_by_side(const PaceCosts& costs, const Pacing& other, auto&& take) const;

    std::array<Piece, kLocal> few_;
    std::size_t size_ = 0;
    std::vector<Piece> many_;
};

}  // namespace evrp
