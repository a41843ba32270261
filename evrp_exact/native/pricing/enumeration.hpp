// Lists the elementary routes whose reduced cost is below a gap (Baldacci et al. 2008).
#pragma once

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "pricing/labeling.hpp"

namespace evrp {

template <RouteModel M>
class Enumeration {
public:
    // `suffixes` must hold every backward label that can be part of a route within the gap.
    Enumeration(const PricingProblem& problem, const M& model, const Moves& moves,
                const Labeling<M, false>& suffixes, const EnumerationRequest& request, double gap)
        : p_(problem),
          cargo_(model.cargo),
          extender_(problem, model),
          moves_(moves),
          suffixes_(suffixes),
          request_(request),
          gap_(gap),
          set_words_((problem.graph.num_customer_nodes + 63) / 64),
          cut_words_(problem.cuts.num_words()),
          served_(set_words_),
          cuts_(cut_words_) {}

    // Nothing if there are too many, or if the deadline passes.
    std::optional<RouteList> run(const Deadline& deadline) {
        add(current_, {extender_.start(), 0, 0, 0, 0, kSource, -1, -1, false}, {-1, -1});
        while (!current_.labels.empty()) {
            // Waypoints and the sink add no customer, so their labels join the current layer.
            for (std::size_t label = 0; label < current_.labels.size(); ++label) {
                if (is_hopeless()) return std::nullopt;
                if (label % 256 == 0 && deadline.passed()) return std::nullopt;
                if (!current_.labels[label].dominated) extend(label);
            }
            collect_routes();
            if (std::ssize(routes_) > request_.max_routes) return std::nullopt;
            current_ = std::exchange(next_, {});
        }
        return std::move(routes_);
    }

private:
    struct Label {
        Path<M, true> path;
        double cost;  // of its arcs, without duals
        double load;  // the path's own is 0 where pricing ignores load
        std::uint64_t branches;
        std::uint64_t candidates;
        int vertex;
        int step;
        int next_alike;
        bool dominated;
    };

    struct Step {
        int previous;
        int arc;
    };

    // The labels that have served the same number of customers.
    struct Layer {
        std::vector<Label> labels;
        std::vector<std::uint64_t> served;
        std::vector<CutWord> cuts;
        std::unordered_map<std::uint64_t, int> last_alike;
    };

    // Layers swell and shrink gradually, so one that takes much of the allowance means failure.
    bool is_hopeless() const {
        return std::ssize(steps_taken_) > request_.max_labels ||
               std::ssize(next_.labels) > 1000 + request_.max_labels / 4;
    }

    bool has_served(int customer) const { return served_[customer / 64] >> (customer % 64) & 1; }
    void toggle(int customer) { served_[customer / 64] ^= std::uint64_t{1} << (customer % 64); }

    void extend(std::size_t index) {
        const Label from = current_.labels[index];
        std::copy_n(current_.served.begin() + index * set_words_, set_words_, served_.begin());
        parent_cuts_.assign(current_.cuts.begin() + index * cut_words_,
                            current_.cuts.begin() + (index + 1) * cut_words_);
        for (const Move& move : moves_.from(from.vertex)) {
            const Vertex& head = p_.graph.vertices[move.far];
            if (head.serves && has_served(head.customer)) continue;
            const Bundle alone{move.cost, move.leg.time, move.far, 0, 0};
            if (!suffixes_.may_complete(p_, from.path, alone, gap_)) continue;
            Label label = from;
            if (!cargo_.visit<true>(label.load, head.stop) || !extender_.cross(label.path, move))
                continue;
            label.path.memory = served_neighbours(head.customer);
            if (!suffixes_.completes(p_, {}, move, label.path, parent_cuts_.data(), gap_)) continue;
            if (move.far != kSink && !extender_.enter(label.path, move.far)) continue;

            label.path.memory = 0;
            label.path.cost += extender_.enter_cuts(parent_cuts_.data(), move.far, cuts_.data());
            label.cost += p_.graph.arcs[p_.arcs[move.arc]].cost;
            label.branches |= request_.branches[move.arc];
            label.candidates |= request_.candidates[move.far];
            label.vertex = move.far;
            if (head.serves) toggle(head.customer);
            add(head.serves ? next_ : current_, label, {from.step, p_.arcs[move.arc]});
            if (head.serves) toggle(head.customer);
        }
    }

    NgMemory served_neighbours(int customer) const {
        NgMemory memory = 0, bit = 1;
        for (const int neighbour : p_.ng_sets.members(customer)) {
            if (has_served(neighbour)) memory |= bit;
            bit <<= 1;
        }
        return memory;
    }

    // Reduced costs cannot decide here: the duals will change, and the costs will not.
    bool replaces(const Label& a, const Label& b) const {
        const auto &first = a.path.state, &second = b.path.state;
        const double saving = b.cost - a.cost + (M::extra_cost(second) - M::extra_cost(first));
        if (saving < 0 || (a.candidates & ~b.candidates) != 0) return false;
        return a.vertex == kSink || M::dominates(first, second, saving);
    }

    void add(Layer& layer, Label label, Step step) {
        std::uint64_t hash = mix(label.branches) + static_cast<std::uint64_t>(label.vertex);
        for (const std::uint64_t word : served_) hash = mix(mix(hash) ^ word);
        int& last = layer.last_alike.try_emplace(hash, -1).first->second;
        for (int index = last; index >= 0; index = layer.labels[index].next_alike) {
            Label& other = layer.labels[index];
            if (other.dominated || other.vertex != label.vertex ||
                other.branches != label.branches ||
                !std::equal(served_.begin(), served_.end(),
                            layer.served.begin() + index * set_words_)) {
                continue;
            }
            // The same demands in another order differ by rounding alone.
            if (p_.graph.load_adds_up) label.path.state.load = other.path.state.load;
            if (replaces(other, label)) return;
            other.dominated = replaces(label, other);
        }
        label.step = static_cast<int>(steps_taken_.size());
        label.next_alike = std::exchange(last, static_cast<int>(layer.labels.size()));
        steps_taken_.push_back(step);
        layer.labels.push_back(label);
        layer.served.insert(layer.served.end(), served_.begin(), served_.end());
        layer.cuts.insert(layer.cuts.end(), cuts_.begin(), cuts_.end());
    }

    static std::uint64_t mix(std::uint64_t value) {
        value *= 0x9E3779B97F4A7C15;
        return value ^ (value >> 29);
    }

    void collect_routes() {
        std::vector<int> arcs;
        for (const Label& label : current_.labels) {
            if (label.vertex != kSink || label.dominated) continue;
            arcs.clear();
            for (Step step = steps_taken_[label.step]; step.arc >= 0;
                 step = steps_taken_[step.previous]) {
                arcs.push_back(step.arc);
            }
            std::ranges::reverse(arcs);
            p_.graph.append_route(arcs, M::extra_cost(label.path.state), routes_);
        }
    }

    const PricingProblem& p_;
    const Cargo cargo_;
    const Extender<M, true> extender_;
    const Moves& moves_;
    const Labeling<M, false>& suffixes_;
    const EnumerationRequest& request_;
    const double gap_;
    const std::size_t set_words_;
    const std::size_t cut_words_;

    Layer current_;
    Layer next_;
    std::vector<Step> steps_taken_;
    RouteList routes_;

    // Those of the label in hand.
    std::vector<std::uint64_t> served_;
    std::vector<CutWord> cuts_;
    std::vector<CutWord> parent_cuts_;
};

}  // namespace evrp
