// The Benders master for one size of fleet: which stations to open. See bpc/benders/master.py.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "deadline.hpp"

namespace evrp {

// Unless one of `stations` opens, the day costs at least `bound`.
struct BendersCut {
    int day;
    double bound;
    std::vector<int> stations;
};

struct BendersMaster {
    std::span<const double> opening_cost;
    std::span<const int> site;  // at most one station opens at each
    int max_open;
    int num_days;
    std::vector<BendersCut> cuts;
};

struct StationChoice {
    std::optional<std::vector<int>> stations;  // the best below the cutoff that was found
    double cost;                               // of those and of the days, or else the cutoff
    bool is_best;                              // whether no choice costs less
};

// Looks for a better choice than the first for only `patience` nodes.
StationChoice choose_stations(const BendersMaster& master, double cutoff, long patience,
                              const Deadline& deadline);

}  // namespace evrp
