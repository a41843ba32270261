// Draws operators, and learns to favour those that pay (Ropke, Pisinger 2006).
#pragma once

#include <algorithm>
#include <vector>

#include "random.hpp"

namespace evrp::alns {

template <class Operator>
class Roulette {
public:
    void add(Operator choice, double prior) { entries_.push_back({choice, prior}); }
    bool empty() const { return entries_.empty(); }

    Operator draw(Random& random) {
        double total = 0;
        for (const Entry& entry : entries_) total += weight(entry);
        double point = random.uniform() * total;
        for (last_ = 0; last_ + 1 < entries_.size(); ++last_) {
            if ((point -= weight(entries_[last_])) < 0) break;
        }
        return entries_[last_].choice;
    }

    // Tells how the last draw turned out.
    void reward(bool success) {
        if (empty()) return;
        entries_[last_].success += kLearningRate * (success - entries_[last_].success);
    }

private:
    static constexpr double kLearningRate = 0.003;
    static constexpr double kMinSuccess = 0.01;  // keeps every operator in play

    struct Entry {
        Operator choice;
        double prior;
        double success = 0.05;
    };

    static double weight(const Entry& entry) { return entry.prior * (kMinSuccess + entry.success); }

    std::vector<Entry> entries_;
    std::size_t last_ = 0;
};

}  // namespace evrp::alns
