// Collects the labels that no other beats.
#pragma once

#include <algorithm>
#include <array>

#include "route.hpp"

namespace evrp::alns {

template <ResourcesOnly M, bool kForward>
class FrontBuilder {
public:
    using State = typename M::template State<kForward>;

    // So many of the cheapest labels are sure to be kept.
    explicit FrontBuilder(int kept) : cheapest_(kept) {}

    static State state_of(const Label& label) {
        return M::template state_of<kForward>(label.resources.data());
    }

    static Label label_of(double cost, const State& state) {
        static_assert(std::tuple_size_v<decltype(M::resources(state))> <= kMaxResources);
        Label label{cost};
        std::ranges::copy(M::resources(state), label.resources.begin());
        return label;
    }

    void clear() { size_ = 0; }

    void add(const Label& label) {
        int place = 0;
        for (; place < size_ && labels_[place].cost <= label.cost; ++place) {
            if (dominates(labels_[place], label)) return;
        }
        while (place > 0 && labels_[place - 1].cost == label.cost &&
               dominates(label, labels_[place - 1])) {
            --place;
        }
        const auto first = labels_.begin() + place;
        auto end = std::remove_if(first, labels_.begin() + size_,
                                  [&](const Label& other) { return dominates(label, other); });
        std::move_backward(first, end, end + 1);
        *first = label;
        size_ = std::min(static_cast<int>(end + 1 - labels_.begin()), kRoom - 1);
    }

    // Keeps the cheapest labels, and beyond them those that set a record in some resource.
    Front finish() {
        Label ideal = size_ > 0 ? labels_[0] : Label{kInfinity};
        int kept = std::min(size_, 1);
        for (int index = 1; index < size_; ++index) {
            const Label& label = labels_[index];
            if (kept >= cheapest_ && dominates(ideal, label)) continue;
            for (std::size_t k = 0; k < kMaxResources; ++k) {
                const auto [low, high] = std::minmax({ideal.resources[k], label.resources[k]});
                ideal.resources[k] = kForward ? low : high;
            }
            labels_[kept++] = label;
        }
        return {{labels_.data(), labels_.data() + kept}, ideal};
    }

private:
    static constexpr int kRoom = 48;

    static bool dominates(const Label& a, const Label& b) {
        return M::dominates(state_of(a), state_of(b), 0);
    }

    int cheapest_;
    std::array<Label, kRoom> labels_;
    int size_ = 0;
};

}  // namespace evrp::alns
