// Whether some route serves a set of customers consecutively, with only stations between them.
#pragma once

#include <bitset>
#include <queue>
#include <unordered_map>

#include "deadline.hpp"
#include "route/vehicle_class.hpp"

namespace evrp {

// Labeling over (members of the set that are served, node). Before and after the set, a path may
// visit the other customers, even repeatedly. So every such route is among the paths, whether or
// not the triangle inequality holds.
template <RouteModel M>
class ConsecutiveService {
    using Members = std::bitset<128>;

    struct Label {
        typename M::Forward state;
        Members served;
        int node;
        bool is_dominated = false;
    };

public:
    ConsecutiveService(const M& model, const VehicleClass& vehicle, std::span<const int> members,
                       std::span<const int> others)
        : model_(model), vehicle_(vehicle), members_(members), others_(others) {}

    // False is a proof. True is also the answer once the labels or the time have run out.
    bool is_possible(std::size_t max_labels, const Deadline& deadline) {
        if (members_.size() > Members().size()) return true;
        push({model_.start(), {}, kDepot});
        for (int popped = 0; !queue_.empty(); ++popped) {
            if (labels_.size() > max_labels || (popped % 64 == 0 && deadline.passed())) return true;
            const Label label = labels_[std::get<2>(queue_.top())];
            queue_.pop();
            if (label.is_dominated) continue;
            const bool is_complete = label.served.count() == members_.size();
            if (is_complete && reaches_depot(label)) return true;
            for (int visit = vehicle_.first_station; visit < std::ssize(vehicle_.visits); ++visit) {
                if (vehicle_.visits[visit].customer == kNone) extend(label, visit, label.served);
            }
            for (std::size_t k = 0; k < members_.size(); ++k) {
                if (!label.served[k]) serve(label, members_[k], Members(label.served).set(k));
            }
            if (label.served.none() || is_complete) {
                for (const int customer : others_) serve(label, customer, label.served);
            }
        }
        return false;
    }

private:
    bool reaches_depot(Label label) const {
        return vehicle_.drive(model_, label.state, label.node, kDepot) &&
               model_.finish(label.state);
    }

    // Without charging, and while charging at each of the customer's stations.
    void serve(const Label& from, int customer, const Members& served) {
        extend(from, customer, served);
        for (int visit = vehicle_.num_nodes; visit < std::ssize(vehicle_.visits); ++visit) {
            if (vehicle_.visits[visit].customer == customer) extend(from, visit, served);
        }
    }

    void extend(const Label& from, int visit, const Members& served) {
        const int node = vehicle_.visits[visit].node;
        auto arrived = from.state;
        if (node == from.node || !vehicle_.drive(model_, arrived, from.node, node)) return;
        for (const Stop& stop : vehicle_.stops_of(visit)) {
            Label label{arrived, served, node};
            if (model_.visit(label.state, stop) && !is_too_late(label)) push(std::move(label));
        }
    }

    bool is_too_late(const Label& label) const {
        for (std::size_t k = 0; k < members_.size(); ++k) {
            if (!label.served[k] && label.state.time > vehicle_.stops[members_[k]].closes)
                return true;
        }
        return false;
    }

    static bool dominates(const Label& a, const Label& b) {
        return M::dominates(a.state, b.state, M::extra_cost(b.state) - M::extra_cost(a.state));
    }

    void push(Label&& label) {
        std::vector<int>& rivals = kept_[label.node][label.served];
        for (const int rival : rivals) {
            if (dominates(labels_[rival], label)) return;
        }
        std::erase_if(rivals, [&](int rival) {
            return labels_[rival].is_dominated = dominates(label, labels_[rival]);
        });
        rivals.push_back(static_cast<int>(labels_.size()));
        queue_.emplace(label.served.count(), -label.state.time, rivals.back());
        labels_.push_back(std::move(label));
    }

    const M& model_;
    const VehicleClass& vehicle_;
    std::span<const int> members_, others_;
    std::vector<Label> labels_;
    std::unordered_map<int, std::unordered_map<Members, std::vector<int>>> kept_;
    // The most members come first, and then the earliest time, which finds a route soon.
    std::priority_queue<std::tuple<std::size_t, double, int>> queue_;
};

}  // namespace evrp
