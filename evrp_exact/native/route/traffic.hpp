// Travel times that depend on the time of day.
#pragma once

#include <algorithm>
#include <vector>

#include "route/curve.hpp"
#include "route/stop.hpp"

namespace evrp {

struct Period {
    double start;
    double factor;
    const double* factors;  // by cell, in place of the one factor; or null

    double factor_of(int cell) const { return factors ? factors[cell] : factor; }
};

class Traffic {
public:
    Traffic() = default;
    // `plain` has the times at a factor of 1. The first period has no beginning.
    Traffic(const double* plain, std::vector<Period> periods)
        : plain_(plain), periods_(std::move(periods)) {
        periods_.front().start = -kInfinity;
    }

    bool exists() const { return plain_ != nullptr; }

    // The same with time running backwards, from arrivals to departures.
    Traffic mirrored() const {
        if (!exists()) return {};
        std::vector<Period> periods(periods_.rbegin(), periods_.rend());
        for (std::size_t k = periods.size() - 1; k > 0; --k)
            periods[k].start = -periods[k - 1].start;
        return {plain_, periods};
    }

    double arrival(int cell, double departure) const {
        double left = plain_[cell], time = departure;
        for (const Period* period = period_at(time);; time = (++period)->start) {
            const double factor = period->factor_of(cell);
            const double covered = (end_of(period) - time) * factor;
            if (covered >= left) return time + left / factor;
            left -= covered;
        }
    }

    // Calls `bend(departure, arrival)`, in order, where either meets the end of a period, for the
    // departures between the two. In between, the arrival is linear.
    void for_each_bend(int cell, double from, double until, auto&& bend) const {
        if (plain_[cell] == 0) return;
        double departure = from, arrives = arrival(cell, from);
        for (const Period *left = period_at(departure), *reached = period_at(arrives);;) {
            const double pace = left->factor_of(cell) / reached->factor_of(cell);
            const double next = departure + (end_of(reached) - arrives) / pace;
            if (std::min(next, end_of(left)) >= until) return;
            if (next <= end_of(left)) {
                arrives = (++reached)->start;
                departure = departure_for(cell, reached);
            } else {
                departure = (++left)->start;
                arrives = arrival(cell, departure);
            }
            bend(departure, arrives);
        }
    }

    // Takes a curve from departures to arrivals, and `price` off its value for the time on the
    // road.
    void drive(Curve& curve, int cell, double price) const;

private:
    const Period* period_at(double time) const {
        return &std::ranges::upper_bound(periods_, time, {}, &Period::start)[-1];
    }
    double end_of(const Period* period) const {
        return period == &periods_.back() ? kInfinity : period[1].start;
    }
    // That arrives just as the period starts.
    double departure_for(int cell, const Period* period) const {
        for (double left = plain_[cell];; --period) {
            const double factor = period[-1].factor_of(cell);
            const double covered = (period->start - period[-1].start) * factor;
            if (covered >= left) return period->start - left / factor;
            left -= covered;
        }
    }

    const double* plain_ = nullptr;
    std::vector<Period> periods_;
};

inline void Traffic::drive(Curve& curve, int cell, double price) const {
    const auto points = curve.points();
    auto next = points.begin();
    Envelope arrivals;
    const auto add = [&](Point left, double arrives) {
        arrivals.add({arrives, left.y - price * (arrives - left.x)});
    };
    const auto add_points = [&](double until) {
        for (; next != points.end() && next->x <= until; ++next) add(*next, arrival(cell, next->x));
    };
    add_points(next->x);
    // Where driving has a price, it can pay to wait for a faster period.
    if (price > 0 || next != points.end()) {
        ValueAt value(curve);
        for_each_bend(cell, curve.front().x, price > 0 ? kInfinity : curve.back().x,
                      [&](double departure, double arrives) {
                          add_points(departure);
                          add({departure, value(departure)}, arrives);
                      });
    }
    add_points(kInfinity);
    curve = arrivals.curve();
}

}  // namespace evrp
