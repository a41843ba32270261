// Travel times that depend on the time of day.
#pragma once

#include <algorithm>
#include <vector>

#include "route/curve.hpp"
#include "route/stop.hpp"

namespace evrp {

struct Period {
    double start;
    double end;
    double factor;
    const double* factors;  // by cell, in place of the one factor; or null
};

// The departures on one leg that begin in the same period and arrive in the same period. Over
// those, the arrival is linear.
class Passage {
public:
    Passage(const Period* period, int cell, double plain, double departure)
        : left_(period), reached_(period), cell_(cell), plain_(plain), rest_(plain) {
        settle();
        while (overflow_ < departure) reach_next();
    }

    double arrival(double departure) const {
        if (left_ == reached_) return departure + rest_ / left_factor_;
        return reached_->start +
               (rest_ - (left_->end - departure) * left_factor_) / reached_factor_;
    }

    // Not a difference of two times, which may be very far away.
    double duration(double departure) const {
        return left_ == reached_ ? rest_ / left_factor_ : arrival(departure) - departure;
    }

    // Its last departure, which is the first of the next passage.
    double until() const { return std::min(overflow_, left_->end); }

    void advance() {
        if (overflow_ <= left_->end) return reach_next();
        rest_ = ++left_ == reached_ ? plain_ : rest_ + covered_in(left_);
        settle();
    }

private:
    double factor_of(const Period* period) const {
        return period->factors ? period->factors[cell_] : period->factor;
    }
    double covered_in(const Period* period) const {
        return (period->end - period->start) * factor_of(period);
    }
    double beyond_reached() const {
        return left_ == reached_ ? rest_ : rest_ - covered_in(reached_);
    }

    void reach_next() {
        rest_ = beyond_reached();
        ++reached_;
        settle();
    }
    void settle() {
        left_factor_ = factor_of(left_), reached_factor_ = factor_of(reached_);
        overflow_ = left_->end - beyond_reached() / left_factor_;
    }

    const Period *left_, *reached_;
    int cell_;
    double plain_;
    double rest_;  // of the plain time, less that covered in the periods between the two
    double left_factor_, reached_factor_;
    double overflow_;  // the departure that arrives just as the reached period ends
};

class Traffic {
public:
    Traffic() = default;
    // `plain` has the times at a factor of 1. The periods span all time.
    Traffic(const double* plain, std::vector<Period> periods)
        : plain_(plain), periods_(std::move(periods)) {}

    bool exists() const { return plain_ != nullptr; }

    // The same with time running backwards, from arrivals to departures.
    Traffic mirrored() const {
        std::vector<Period> periods(periods_.rbegin(), periods_.rend());
        for (Period& period : periods)
            period = {-period.end, -period.start, period.factor, period.factors};
        return {plain_, periods};
    }

    Passage passage(int cell, double departure) const {
        const Period* period = periods_.data();
        while (period->end <= departure) ++period;
        return {period, cell, plain_[cell], departure};
    }

    // Takes a curve from departures to arrivals, and `price` off its value for the time on the
    // road.
    void drive(Curve& curve, int cell, double price) const {
        if (plain_[cell] == 0) return;
        Passage now = passage(cell, curve.front().x);
        if (price == 0 && now.until() >= curve.back().x) {
            for (Point& point : curve.points()) point.x = now.arrival(point.x);
            return;
        }
        Envelope arrivals;
        const auto add = [&](Point left) {
            const double cost = price > 0 ? price * now.duration(left.x) : 0;
            arrivals.add({now.arrival(left.x), left.y - cost});
        };
        const auto points = curve.points();
        add(points.front());
        for (auto point = points.begin() + 1; point != points.end(); add(*point++)) {
            for (; now.until() < point->x; now.advance())
                add({now.until(), on_line<&Point::x, &Point::y>(point[-1], *point, now.until())});
        }
        // Where driving has a price, it can pay to wait for a faster period.
        for (; price > 0 && now.until() < kInfinity; now.advance())
            add({now.until(), points.back().y});
        arrivals.write_to(curve);
    }

private:
    const double* plain_ = nullptr;
    std::vector<Period> periods_;
};

}  // namespace evrp
