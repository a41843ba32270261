// Neighbourhoods of the ng-route relaxation (Baldacci, Mingozzi, Roberti 2011).
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace evrp {

// The customers that a path remembers, as positions in the neighbourhood of where it stands.
using NgMemory = std::uint32_t;

class NgSets {
public:
    static constexpr int kLargest = 32;
    static constexpr NgMemory kItself = 1;

    // remembers[i * size + j]: whether a path at i keeps j in mind.
    NgSets(std::span<const bool> remembers, int size)
        : size_(size), members_(size), position_(std::size_t(size) * size, kAbsent) {
        for (int i = 1; i < size; ++i) {
            add(i, i);
            for (int j = 1; j < size; ++j) {
                if (j != i && remembers[std::size_t(i) * size + j]) add(i, j);
            }
        }
    }

    // What is left of `memory` at `from` in the neighbourhood of `to`.
    NgMemory carry(NgMemory memory, int from, int to) const {
        const int* members = members_[from].data();
        const std::uint8_t* position = &position_[std::size_t(to) * size_];
        std::uint64_t kept = 0;
        for (; memory != 0; memory &= memory - 1) {
            kept |= std::uint64_t{1} << position[members[std::countr_zero(memory)]];
        }
        return static_cast<NgMemory>(kept);
    }

    bool remembers(NgMemory memory, int at, int customer) const {
        return (std::uint64_t{memory} >> position_[std::size_t(at) * size_ + customer] & 1) != 0;
    }

    const std::vector<int>& members(int customer) const { return members_[customer]; }

private:
    static constexpr std::uint8_t kAbsent = kLargest;  // a bit that NgMemory has no room for

    void add(int i, int j) {
        if (members_[i].size() == kLargest) throw std::length_error("an ng-set is too large");
        position_[std::size_t(i) * size_ + j] = static_cast<std::uint8_t>(members_[i].size());
        members_[i].push_back(j);
    }

    int size_;
    std::vector<std::vector<int>> members_;
    std::vector<std::uint8_t> position_;
};

}  // namespace evrp
