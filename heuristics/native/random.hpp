// Random choices that are the same with every standard library, unlike its distributions.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace evrp::alns {

// The output function of SplitMix64 (Steele, Lea, Flood 2014).
inline std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

class Random {
public:
    explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

    // In [0, 1).
    double uniform() { return (scramble(state_ += 0x9e3779b97f4a7c15) >> 11) * 0x1p-53; }
    double between(double low, double high) { return low + (high - low) * uniform(); }
    double exponential() { return -std::log(1 - uniform()); }
    bool chance(double probability) { return uniform() < probability; }
    int below(std::size_t end) { return static_cast<int>(uniform() * end); }
    // Like `below`, with a strong liking for small numbers.
    int early(std::size_t end) { return static_cast<int>(std::pow(uniform(), 3) * end); }

    int pick(const std::vector<int>& items) { return items[below(items.size())]; }
    void shuffle(std::vector<int>& items) {
        for (std::size_t end = items.size(); end > 1; --end) {
            std::swap(items[end - 1], items[below(end)]);
        }
    }

private:
    std::uint64_t state_;
};

}  // namespace evrp::alns
