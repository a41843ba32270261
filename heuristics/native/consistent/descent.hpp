// Improves a vehicle without changing its cluster.
#pragma once

#include "deadline.hpp"
#include "insertion.hpp"

namespace evrp::consistent {

class Descent {
public:
    Descent(Judge& judge, Random& random) : judge_(judge), random_(random) {}

    // Moves single stops and reverses stretches, one day at a time.
    void reorder(Vehicle& vehicle, const Deadline& deadline);
    // Gives it another type or depot if that pays.
    void refit(Plan& plan, int index);

private:
    bool improve(Vehicle& vehicle, int day);
    bool keeps_shipments(const Tour& tour) const;

    Judge& judge_;
    Random& random_;
    Tour tour_;
    Vehicle other_;
    int trials_left_ = 0;
};

}  // namespace evrp::consistent
