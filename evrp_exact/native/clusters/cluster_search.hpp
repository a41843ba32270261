// Pricing of clusters for one vehicle type from one depot, at the costs of its days' set tables.
#pragma once

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "clusters/set_table.hpp"

namespace evrp {

// Customers are numbered in the order of the tables, and a cluster lists them in that order.
using Cluster = std::vector<int>;

struct ClusterDay {
    const SetTable* table;
    double weight;
    std::vector<int> position;  // by customer: that in the table, or -1
};

// A cluster's reduced cost is `constant`, plus its cost, less its customers' `prices`.
struct ClusterProblem {
    double constant;
    std::span<const double> prices;
    std::vector<std::pair<int, int>> together, apart;
    double threshold;
    std::size_t max_clusters;
};

struct FoundClusters {
    std::multimap<double, Cluster> best;  // by reduced cost
    bool is_complete = false;             // whether all others cost at least as much
    std::int64_t pruned = 0;              // branches, by their bound
};

class ClusterSearch {
public:
    explicit ClusterSearch(std::vector<ClusterDay> days);

    // Infinite if a day's table lacks the cluster's customers.
    double cost(const Cluster& cluster) const;

    // Neither search finds this cluster from now on: the master knows its cost better.
    void pass_over(const Cluster& cluster) { known_.insert(cluster); }

    // A heuristic: adds, drops and swaps customers for as long as that helps.
    FoundClusters improve(const ClusterProblem& problem, const std::vector<Cluster>& starts,
                          const Deadline& deadline) const;

    // Branch and bound over the customers. After `patience` steps, it ends once it has a find.
    FoundClusters search(const ClusterProblem& problem, std::int64_t patience, bool is_bounded,
                         const Deadline& deadline);

private:
    class Descent;

    void add(const ClusterProblem& problem, double reduced_cost, const Cluster& cluster,
             FoundClusters& found) const;

    std::vector<ClusterDay> days_;
    std::vector<std::vector<int>> days_of_;  // by customer
    std::vector<std::vector<float>> rest_;   // by day and set; see Descent
    std::set<Cluster> known_;
};

}  // namespace evrp
