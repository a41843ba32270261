// The user's own rule for one vehicle class: what a route costs on top, or infinity.
#pragma once

#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace evrp {

class Surcharge {
public:
    using Rule = std::function<double(const std::vector<int>& customers)>;

    Surcharge(Rule rule, std::size_t max_remembered)
        : rule_(std::move(rule)), max_remembered_(max_remembered) {}

    // For one customer or more, as they are driven and each once. Throws what the rule raises.
    double operator()(std::span<const int> customers) {
        std::u16string key(customers.begin(), customers.end());
        {
            const std::scoped_lock lock(mutex_);
            if (const auto known = answers_.find(key); known != answers_.end())
                return known->second;
        }
        // The rule waits for Python's lock, whose holder may be waiting for ours.
        const double answer = rule_({customers.begin(), customers.end()});
        const std::scoped_lock lock(mutex_);
        if (answers_.size() >= max_remembered_) answers_.clear();
        answers_.emplace(std::move(key), answer);
        return answer;
    }

private:
    Rule rule_;
    std::size_t max_remembered_;
    std::mutex mutex_;
    std::unordered_map<std::u16string, double> answers_;
};

}  // namespace evrp
