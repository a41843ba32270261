// The sets of customers that one vehicle class may be able to serve in a route, each with a lower
// bound on its cost, by the recursion of Held and Karp (1962).
//
// All matrices must keep the triangle inequality, so that the table holds every subset of a set
// that has a route. That makes it a tree, in which a child has one later customer more.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "deadline.hpp"

namespace evrp {

// Something that adds up along a route, and is not negative. The depot comes last.
struct Resource {
    std::vector<float> arc;  // square
    std::vector<float> opens, closes, service;
};

class SetTable {
public:
    using Set = std::uint32_t;  // its place in the table; the empty one is first
    static constexpr int kMaxCustomers = 64;
    static constexpr Set kMissing = ~Set{0};

    // The first resource is the cost.
    SetTable(std::vector<Resource> resources, std::vector<double> demand, double capacity);

    // Lists the sets with one customer more. Nothing changes if the deadline passes.
    void grow(const Deadline& deadline);
    bool is_complete() const { return layer_.masks.empty(); }
    std::size_t size() const { return cost_.size(); }
    // An estimate of its memory during the next step.
    double bytes() const;

    float cost(Set set) const { return cost_[set]; }
    int last(Set set) const { return last_[set]; }
    // A set's children lie between these two, with the one of the earliest customer last.
    Set begin(Set set) const { return first_child_[set]; }
    Set end(Set set) const { return first_child_[set + 1]; }
    Set child(Set set, int customer) const;

private:
    // Sets of one size, by ascending mask. Later customers have lower bits.
    struct Layer {
        std::vector<std::uint64_t> masks;
        // By resource, set and member: the least that is used on leaving that member last.
        std::vector<std::vector<float>> used;
    };

    int customer_of(int bit) const { return num_customers_ - 1 - bit; }
    float extend(std::uint64_t mask, std::span<const int> members,
                 std::vector<std::size_t>& cursors, Layer& next) const;

    std::vector<Resource> resources_;  // with `arc` by head and then tail
    std::vector<double> demand_;
    double capacity_;
    int num_customers_;
    int set_size_ = 0;
    double growth_ = 1;
    Layer layer_;

    std::vector<float> cost_{0};
    std::vector<std::uint8_t> last_{0};
    std::vector<Set> first_child_;
};

}  // namespace evrp
