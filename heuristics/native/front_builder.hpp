// Collects the labels that no other beats.
#pragma once

#include <algorithm>
#include <array>

#include "route.hpp"

namespace evrp::alns {

template <class State>
inline constexpr bool kHasFreight = requires(State state) { state.freight; };

template <class State>
State state_of(const Label& label) {
    if constexpr (kHasFreight<State>) {
        return {{label.time, label.charge, label.empty_time}, label.freight};
    } else {
        return {label.time, label.charge, label.empty_time};
    }
}

template <class State>
Label label_of(double distance, const State& state) {
    Label label{distance, state.time, state.charge, state.empty_time};
    if constexpr (kHasFreight<State>) label.freight = state.freight;
    return label;
}

template <class Resource, class State>
class FrontBuilder {
public:
    void clear() { size_ = 0; }

    void add(const Label& label) {
        const State state = state_of<State>(label);
        int place = 0;
        for (; place < size_ && labels_[place].distance <= label.distance; ++place) {
            if (Resource::dominates(state_of<State>(labels_[place]), state)) return;
        }
        while (place > 0 && labels_[place - 1].distance == label.distance &&
               Resource::dominates(state, state_of<State>(labels_[place - 1]))) {
            --place;
        }
        const auto first = labels_.begin() + place;
        auto end = std::remove_if(first, labels_.begin() + size_, [&](const Label& longer) {
            return Resource::dominates(state, state_of<State>(longer));
        });
        std::move_backward(first, end, end + 1);
        *first = label;
        size_ = std::min(static_cast<int>(end + 1 - labels_.begin()), kRoom - 1);
    }

    // Keeps the shortest labels, and beyond them those that set a record in some field.
    Front finish() {
        Label ideal = size_ > 0 ? labels_[0] : Label{kInfinity, 0, 0, 0};
        int kept = std::min(size_, 1);
        for (int index = 1; index < size_; ++index) {
            const Label& label = labels_[index];
            const bool adds = !Resource::dominates(state_of<State>(ideal), state_of<State>(label));
            if (kept >= kShortest && !adds) continue;
            ideal.time = better(ideal.time, label.time);
            ideal.charge = -better(-ideal.charge, -label.charge);
            ideal.empty_time = better(ideal.empty_time, label.empty_time);
            ideal.freight = -better(-ideal.freight, -label.freight);
            labels_[kept++] = label;
        }
        return {{labels_.data(), labels_.data() + kept}, ideal};
    }

private:
    static constexpr int kRoom = 48;
    static constexpr int kShortest = kHasFreight<State> ? 24 : 12;

    static double better(double time, double other) {
        return std::is_same_v<State, typename Resource::Forward> ? std::min(time, other)
                                                                 : std::max(time, other);
    }

    std::array<Label, kRoom> labels_;
    int size_ = 0;
};

}  // namespace evrp::alns
