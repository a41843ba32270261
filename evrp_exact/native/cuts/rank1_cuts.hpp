// Limited-memory rank-1 cuts (Pecin et al. 2017) with denominators 2 and 3, as bit masks.
//
// A path has a remainder for each cut. It is held in two bits, "at least 1" and "at least 2", of
// two words that serve 64 cuts, so that one operation updates or compares them all.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace evrp {

struct CutWord {
    std::uint64_t at_least_1 = 0;
    std::uint64_t at_least_2 = 0;
};

class Rank1Cuts {
public:
    Rank1Cuts() = default;

    // `numerators` and `memory` have a row for each cut and a column for each customer node.
    Rank1Cuts(std::span<const std::uint8_t> numerators, std::span<const bool> memory,
              std::span<const std::uint8_t> denominators, std::span<const double> penalties,
              int num_customer_nodes)
        : num_words_(static_cast<int>((denominators.size() + 63) / 64)),
          masks_(std::size_t(num_customer_nodes) * num_words_),
          halves_(num_words_),
          penalties_(penalties.begin(), penalties.end()) {
        for (std::size_t cut = 0; cut < denominators.size(); ++cut) {
            const std::uint64_t bit = std::uint64_t{1} << (cut % 64);
            const bool half = denominators[cut] == 2;
            if (half) halves_[cut / 64] |= bit;
            for (int customer = 0; customer < num_customer_nodes; ++customer) {
                Masks& masks = masks_[customer * num_words_ + cut / 64];
                const int numerator = numerators[cut * num_customer_nodes + customer];
                if (numerator > 0 || memory[cut * num_customer_nodes + customer])
                    masks.remembered |= bit;
                if (numerator == 1) (half ? masks.add_half : masks.add_third) |= bit;
                if (numerator == 2) masks.add_two_thirds |= bit;
            }
        }
    }

    int num_words() const { return num_words_; }
    std::size_t size() const { return penalties_.size(); }

    // Serves a customer, and calls `on_whole(cut)` for each remainder that reaches a whole.
    template <class OnWhole>
    void serve(const CutWord* before, int customer, CutWord* after, OnWhole&& on_whole) const {
        for (int word = 0; word < num_words_; ++word) {
            const Masks& m = masks_[customer * num_words_ + word];
            const std::uint64_t one = before[word].at_least_1 & m.remembered;
            const std::uint64_t two = before[word].at_least_2 & m.remembered;
            const std::uint64_t same = ~(m.add_half | m.add_third | m.add_two_thirds);
            after[word] = {(one & same) | (~one & m.add_half) | (~two & m.add_third) |
                               ((~one | two) & m.add_two_thirds),
                           (two & same) | (one & ~two & m.add_third) | (~one & m.add_two_thirds)};
            std::uint64_t whole = (one & (m.add_half | m.add_two_thirds)) | (two & m.add_third);
            for (; whole != 0; whole &= whole - 1) on_whole(word * 64 + std::countr_zero(whole));
        }
    }

    // The same, and returns the penalty that falls due.
    double serve(const CutWord* before, int customer, CutWord* after) const {
        double due = 0;
        serve(before, customer, after, [&](int cut) { due += penalties_[cut]; });
        return due;
    }

    // What is left of `slack` after all that `a` may come to pay beyond `b`. Stops below zero.
    double left_of(const CutWord* a, const CutWord* b, double slack) const {
        for (int word = 0; word < num_words_; ++word) {
            std::uint64_t ahead = (a[word].at_least_1 & ~b[word].at_least_1) |
                                  (a[word].at_least_2 & ~b[word].at_least_2);
            for (; ahead != 0; ahead &= ahead - 1) {
                slack -= penalties_[word * 64 + std::countr_zero(ahead)];
                if (slack < 0) return slack;
            }
        }
        return slack;
    }

    // The most that a path about to serve this customer may come to pay beyond any other.
    double at_stake(const CutWord* state, int customer) const {
        double total = 0;
        for (int word = 0; word < num_words_; ++word) {
            auto open = state[word].at_least_1 & masks_[customer * num_words_ + word].remembered;
            for (; open != 0; open &= open - 1)
                total += penalties_[word * 64 + std::countr_zero(open)];
        }
        return total;
    }

    // Adds to `cost` what falls due when two paths are joined. May stop once it reaches `enough`.
    double joined(const CutWord* a, const CutWord* b, double cost, double enough) const {
        for (int word = 0; word < num_words_ && cost < enough; ++word) {
            std::uint64_t whole = (a[word].at_least_1 & b[word].at_least_1 & halves_[word]) |
                                  (a[word].at_least_1 & b[word].at_least_2) |
                                  (a[word].at_least_2 & b[word].at_least_1);
            for (; whole != 0; whole &= whole - 1) {
                cost += penalties_[word * 64 + std::countr_zero(whole)];
            }
        }
        return cost;
    }

private:
    struct Masks {
        std::uint64_t remembered = 0;
        std::uint64_t add_half = 0;
        std::uint64_t add_third = 0;
        std::uint64_t add_two_thirds = 0;
    };

    int num_words_ = 0;
    std::vector<Masks> masks_;
    std::vector<std::uint64_t> halves_;
    std::vector<double> penalties_;
};

}  // namespace evrp
