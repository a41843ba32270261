// Lists routes under a rule of the user's own, which can tell any two orders of customers apart.
//
// Labels compete only with those that have served the same customers in the same order, so the
// search is depth-first over these orders, and needs next to no memory. A surcharge is not
// negative, so the labels of plain pricing still bound what the rest of a route costs.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "pricing/collectors.hpp"
#include "pricing/labeling.hpp"

namespace evrp {

template <RouteModel M>
class Orders {
public:
    // `suffixes` must hold every backward label that can be part of a route within the gap.
    // Without a request's bits, a label needs none.
    Orders(const PricingProblem& problem, const M& model, const Moves& moves,
           const Labeling<M, false>& suffixes, const EnumerationRequest& request,
           Collector& collector, const Deadline& deadline)
        : p_(problem),
          cargo_(model.cargo),
          extender_(problem, model),
          moves_(moves),
          suffixes_(suffixes),
          request_(request),
          collector_(collector),
          deadline_(deadline),
          is_served_(problem.graph.num_customer_nodes) {}

    // Returns whether it ran to the end.
    bool run() {
        std::vector<Label> root{{extender_.start(), 0, 0, 0, 0, kSource, -1, false}};
        return descend(root, std::vector<CutWord>(p_.cuts.num_words()));
    }

    std::int64_t num_labels() const { return num_labels_; }

private:
    struct Label {
        Path<M, true> path;
        double cost;  // of its arcs, without duals
        double load;  // the path's own is 0 where pricing ignores load
        std::uint64_t branches;
        std::uint64_t candidates;
        int vertex;
        int step;
        bool dominated;
    };
    struct Step {
        int previous;
        int arc;
    };

    // The labels have all served `order_`, and so have the same states of the cuts.
    bool descend(std::vector<Label>& labels, const std::vector<CutWord>& cuts) {
        const std::size_t steps_before = steps_.size();
        std::map<int, std::vector<Label>> by_next;  // customer; the depot stands for the end
        for (std::size_t index = 0; index < labels.size(); ++index) {
            if (collector_.has_enough(++num_labels_) || deadline_.passed()) return false;
            if (labels[index].dominated) continue;
            const Label from = labels[index];
            for (const Bundle& bundle : moves_.bundles_from(from.vertex)) {
                const Vertex& head = p_.graph.vertices[bundle.far];
                if ((head.serves && is_served_[head.customer]) ||
                    !suffixes_.may_complete(p_, from.path, bundle, collector_.gap))
                    continue;
                const bool stays = !head.serves && bundle.far != kSink;
                for (const Move& move : moves_.of(bundle)) {
                    if (Label label = from; extend(label, move, cuts))
                        add(stays ? labels : by_next[head.serves ? head.customer : kDepot], label,
                            move);
                }
            }
        }
        std::vector<CutWord> next_cuts(cuts.size());
        for (auto& [customer, longer] : by_next) {
            if (customer == kDepot) {
                collect(longer);
                continue;
            }
            const double penalty = p_.cuts.serve(cuts.data(), customer, next_cuts.data());
            for (Label& label : longer) label.path.cost += penalty;
            order_.push_back(customer), is_served_[customer] = true;
            if (!descend(longer, next_cuts)) return false;
            order_.pop_back(), is_served_[customer] = false;
        }
        steps_.resize(steps_before);
        return true;
    }

    bool extend(Label& label, const Move& move, const std::vector<CutWord>& cuts) const {
        const Vertex& head = p_.graph.vertices[move.far];
        if (!cargo_.visit<true>(label.load, head.stop) || !extender_.cross(label.path, move))
            return false;
        NgMemory bit = 1;
        for (const int neighbour : p_.ng_sets.members(head.customer)) {
            if (is_served_[neighbour]) label.path.memory |= bit;
            bit <<= 1;
        }
        if (!suffixes_.completes(p_, {}, move, label.path, cuts.data(), collector_.gap) ||
            (move.far != kSink && !extender_.enter(label.path, move.far)))
            return false;
        label.path.memory = 0;
        label.cost += p_.graph.arcs[p_.arcs[move.arc]].cost;
        if (!request_.branches.empty()) {
            label.branches |= request_.branches[move.arc];
            label.candidates |= request_.candidates[move.far];
        }
        label.vertex = move.far;
        return true;
    }

    // Pricing goes by reduced costs, and enumeration by costs, as the duals will change.
    bool replaces(const Label& a, const Label& b) const {
        if (a.vertex != b.vertex || (a.candidates & ~b.candidates) != 0) return false;
        const double extra = M::extra_cost(b.path.state) - M::extra_cost(a.path.state);
        const bool is_pricing = request_.branches.empty();
        const double saving = is_pricing ? b.path.cost - a.path.cost : b.cost - a.cost + extra;
        if (saving < 0 || a.vertex == kSink) return saving >= 0;
        return is_pricing ? a.path.dominates(b.path, saving)
                          : M::dominates(a.path.state, b.path.state, saving);
    }

    void add(std::vector<Label>& labels, Label& label, const Move& move) {
        for (Label& other : labels) {
            if (other.dominated) continue;
            if (replaces(other, label)) return;
            other.dominated = replaces(label, other);
        }
        steps_.push_back({label.step, p_.arcs[move.arc]});
        label.step = static_cast<int>(steps_.size()) - 1;
        labels.push_back(std::move(label));
    }

    void collect(const std::vector<Label>& labels) {
        if (order_.empty()) return;
        std::vector<int> driven = order_;
        if (p_.graph.is_mirrored) std::ranges::reverse(driven);
        const double answer = (*p_.rule.surcharge)(driven), surcharge = p_.rule.weight * answer;
        if (answer == kInfinity) return;
        for (const Label& label : labels) {
            if (label.dominated || label.path.cost + surcharge >= collector_.gap) continue;
            std::vector<int> arcs;
            for (int step = label.step; step >= 0; step = steps_[step].previous)
                arcs.push_back(steps_[step].arc);
            std::ranges::reverse(arcs);
            const double extra_cost = M::extra_cost(label.path.state) + surcharge;
            collector_.add(driven,
                           {label.path.cost + surcharge, extra_cost, label.cost + extra_cost,
                            label.branches, label.candidates, std::move(arcs)});
        }
    }

    const PricingProblem& p_;
    const Cargo cargo_;
    const Extender<M, true> extender_;
    const Moves& moves_;
    const Labeling<M, false>& suffixes_;
    const EnumerationRequest& request_;
    Collector& collector_;
    const Deadline& deadline_;

    std::vector<int> order_;
    std::vector<char> is_served_;
    std::vector<Step> steps_;
    std::int64_t num_labels_ = 0;
};

}  // namespace evrp
