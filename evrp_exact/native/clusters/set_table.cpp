#include "clusters/set_table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

namespace evrp {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();
constexpr double kBytesPerSet = 13;  // with the bound that pricing keeps for it

// More than the relative error of single precision on a route with so many customers.
float rounding(int customers) {
    return 2 * float(customers + 2) * std::numeric_limits<float>::epsilon();
}

}  // namespace

SetTable::SetTable(std::vector<Resource> resources, std::vector<double> demand, double capacity)
    : resources_(std::move(resources)),
      demand_(std::move(demand)),
      capacity_(capacity * (1 + 1e-12)),
      num_customers_(static_cast<int>(demand_.size())),
      layer_{{0}, std::vector<std::vector<float>>(resources_.size())} {
    const int nodes = num_customers_ + 1;
    for (Resource& resource : resources_) {
        for (float& closes : resource.closes) closes *= 1 + rounding(num_customers_);
        for (int i = 0; i < nodes; ++i) {
            for (int j = 0; j < i; ++j)
                std::swap(resource.arc[i * nodes + j], resource.arc[j * nodes + i]);
        }
    }
}

double SetTable::bytes() const {
    const double sets = double(layer_.masks.size()) * (1 + growth_);
    const double each = kBytesPerSet + 8 + 4.0 * double(resources_.size()) * (set_size_ + 1);
    return kBytesPerSet * double(size()) + sets * each;
}

SetTable::Set SetTable::child(Set set, int customer) const {
    const auto first = last_.begin() + begin(set), stop = last_.begin() + end(set);
    const auto found = std::find(first, stop, customer);
    return found == stop ? kMissing : Set(found - last_.begin());
}

void SetTable::grow(const Deadline& deadline) {
    Layer next{{}, std::vector<std::vector<float>>(resources_.size())};
    const auto expected = std::size_t(double(layer_.masks.size()) * growth_);
    for (auto& used : next.used) used.reserve(expected * (set_size_ + 1));
    const std::size_t sets = size(), parents = first_child_.size();
    std::vector<std::size_t> cursors(num_customers_);
    std::vector<int> members(set_size_ + 1);
    for (std::size_t parent = 0; parent < layer_.masks.size(); ++parent) {
        if (parent % 1024 == 0 && deadline.passed()) {
            cost_.resize(sets), last_.resize(sets), first_child_.resize(parents);
            return;
        }
        first_child_.push_back(Set(size()));
        const std::uint64_t mask = layer_.masks[parent];
        double load = 0;
        int position = 0;
        for (std::uint64_t left = mask; left != 0; left &= left - 1)
            load += demand_[members[++position] = customer_of(std::countr_zero(left))];
        for (int bit = 0; bit < std::min(std::countr_zero(mask), num_customers_); ++bit) {
            members[0] = customer_of(bit);
            if (load + demand_[members[0]] > capacity_) continue;
            const float cost = extend(mask | std::uint64_t{1} << bit, members, cursors, next);
            if (cost == kNever) continue;
            cost_.push_back(cost * (1 - rounding(set_size_ + 1)));
            last_.push_back(std::uint8_t(members[0]));
        }
    }
    ++set_size_;
    // Growth slows at least as that of the binomial coefficients does.
    growth_ = double(next.masks.size()) / double(layer_.masks.size()) * set_size_ /
              (set_size_ + 1) * (num_customers_ - set_size_) /
              std::max(1, num_customers_ - set_size_ + 1);
    layer_ = std::move(next);
    if (is_complete()) {
        first_child_.push_back(Set(size()));
        layer_ = {};
    }
}

// Appends the set to `next` and returns its cost, unless it has no route. The sets that lack a
// given customer are asked for in ascending order, so one cursor for each customer finds them.
float SetTable::extend(std::uint64_t mask, std::span<const int> members,
                       std::vector<std::size_t>& cursors, Layer& next) const {
    const int size = set_size_ + 1, nodes = num_customers_ + 1, depot = num_customers_;
    for (const int customer : members) {
        const std::uint64_t subset = mask ^ std::uint64_t{1} << customer_of(customer);
        std::size_t& at = cursors[customer];
        while (at < layer_.masks.size() && layer_.masks[at] < subset) ++at;
        if (at == layer_.masks.size() || layer_.masks[at] != subset) return kNever;
    }
    constexpr int kMaxResources = 4;
    std::array<std::array<float, kMaxCustomers>, kMaxResources> used;
    float least = kNever;
    for (int last = 0; last < size; ++last) {
        const int customer = members[last];
        float cost = kNever;
        // The cost comes last, as it is not needed where a limit is broken.
        for (int r = int(resources_.size()) - 1; r >= 0; --r) {
            const Resource& resource = resources_[r];
            const float* before = layer_.used[r].data() + cursors[customer] * set_size_;
            const float* into = resource.arc.data() + customer * nodes;
            float arrival = size == 1 ? resource.opens[depot] + into[depot] : kNever;
            for (int k = 0; k < last; ++k)
                arrival = std::min(arrival, before[k] + into[members[k]]);
            for (int k = last + 1; k < size; ++k)
                arrival = std::min(arrival, before[k - 1] + into[members[k]]);
            used[r][last] =
                std::max(arrival, resource.opens[customer]) + resource.service[customer];
            const float back = used[r][last] + resource.arc[depot * nodes + customer];
            if (arrival > resource.closes[customer] || back > resource.closes[depot]) break;
            if (r == 0) cost = back;
        }
        for (std::size_t r = 0; cost == kNever && r < resources_.size(); ++r)
            used[r][last] = kNever;
        least = std::min(least, cost);
    }
    if (least == kNever) return kNever;
    next.masks.push_back(mask);
    for (std::size_t r = 0; r < resources_.size(); ++r)
        next.used[r].insert(next.used[r].end(), used[r].begin(), used[r].begin() + size);
    return least;
}

}  // namespace evrp
