// The passes of bidirectional labeling. A route is split at the first arc over which its main
// resource passes the midpoint: the prefix is a forward label, and the rest a backward label.
//
// Each pass keeps, for every route below the gap, a label that dominates it at each vertex of the
// part that the pass covers. So each can prune the next.
#pragma once

#include "pricing/labeling.hpp"
#include "pricing/parallel.hpp"

namespace evrp {

template <RouteModel M>
class Passes;

using RelaxedPasses = Passes<Model<Clock>>;

template <RouteModel M>
class Passes {
public:
    static constexpr bool kIsRelaxation = std::is_same_v<Passes, RelaxedPasses>;
    // Otherwise the backward labels are completion bounds themselves.
    static constexpr bool kUsesRelaxation = Bidirectional<M> && !kIsRelaxation;

    Labeling<M, true> forward;
    Labeling<M, false> backward;

    explicit Passes(const M& model) : model_(model) {}

    // One call of the pricer.
    struct Task {
        const PricingProblem& problem;
        const Heuristic& heuristic;
        const Deadline& deadline;
        double gap;
        // Has labeled the model's relaxation to both ends, or is null.
        const RelaxedPasses* relaxed = nullptr;
    };

    void set_moves(const PricingProblem& problem, std::span<const int> positions, bool merged) {
        const auto assign = [&](Moves& moves, bool is_forward) {
            moves.assign(problem, positions, is_forward, merged);
            return true;
        };
        run_both(
            problem.parallel, [&] { return assign(forward.moves, true); },
            [&] { return assign(backward.moves, false); });
    }

    // These three return whether they ran to the end.
    bool label_halves(const Task& task) {
        return run_both(
            task.problem.parallel, [&] { return label_half(task, forward); },
            [&] { return label_half(task, backward); });
    }

    bool finish_forward(const Task& task) {
        const PricingProblem& problem = task.problem;
        const auto is_promising = [&](auto& path, const Bundle& bundle) {
            return backward.may_complete(problem, path, bundle, task.gap);
        };
        const auto may_end = [&](const Move& move, auto& crossed, auto* cuts) {
            return crossed.main(problem.main) > problem.midpoint &&
                   backward.completes(problem, task.heuristic, move, crossed, cuts, task.gap);
        };
        return forward.go_on(problem, model_, task.heuristic, task.deadline,
                             Filter{is_promising, may_end, kAlways});
    }

    // Also finds, by arc in use, the latest that a route below the gap can reach its head.
    bool redo_backward(const Task& task, std::vector<double>& latest) {
        const PricingProblem& problem = task.problem;
        latest.assign(problem.arcs.size(), -kInfinity);
        const auto is_promising = [&](auto& path, const Bundle& bundle) {
            return forward.may_complete(problem, path, bundle, task.gap);
        };
        const auto keep = [&](const Move& move, auto& before, auto& crossed, auto&, auto* cuts) {
            if (!forward.completes(problem, task.heuristic, move, crossed, cuts, task.gap))
                return false;
            latest[move.arc] = std::max(latest[move.arc], before.main(problem.main));
            return true;
        };
        backward.start(problem, model_);
        return backward.go_on(problem, model_, task.heuristic, task.deadline,
                              Filter{is_promising, kAlways, keep});
    }

    // Takes both halves to their ends at once, each pruned by a copy of the other, and flags the
    // arcs in use that a route below the gap can have. One direction meets each such arc: the
    // forward one if the route may reach its head after the midpoint, and otherwise the backward
    // one.
    bool finish_both(const Task& task, std::vector<char>& useful) {
        forward_half_.copy_labels(forward);
        backward_half_.copy_labels(backward);
        useful.assign(task.problem.arcs.size(), false);
        std::vector<char> also = useful;
        const bool finished = run_both(
            task.problem.parallel, [&] { return finish(task, forward, backward_half_, useful); },
            [&] { return finish(task, backward, forward_half_, also); });
        for (std::size_t arc = 0; arc < also.size(); ++arc) useful[arc] |= also[arc];
        return finished;
    }

    template <bool kForward>
    const auto& opposite() const {
        if constexpr (kForward) {
            return backward;
        } else {
            return forward;
        }
    }

private:
    template <bool kForward>
    bool label_half(const Task& task, Labeling<M, kForward>& labeling) const {
        const PricingProblem& problem = task.problem;
        const auto* bounds = task.relaxed ? &task.relaxed->template opposite<kForward>() : nullptr;
        // With one resource, a path that remembers nothing beats all that arrive later and more
        // expensive. Most long arcs end so.
        const bool has_one_resource = kIsRelaxation && problem.has_one_resource;
        CostTable<kForward> forgetful;
        if (has_one_resource) forgetful.reset(problem);

        const auto is_promising = [&](auto& path, const Bundle& bundle) {
            const double arrival = path.main_after(problem.main, bundle);
            if (kForward ? arrival > problem.midpoint : arrival <= problem.midpoint) return false;
            if constexpr (kUsesRelaxation) {
                return !bounds || bounds->may_complete(problem, path, bundle, task.gap);
            }
            return !has_one_resource ||
                   path.cost + bundle.min_cost < forgetful.at_most(bundle.far, arrival);
        };
        const auto keep = [&](const Move& move, auto&, auto& crossed, auto& entered, auto* cuts) {
            if (!is_in_half<kForward>(problem, crossed, entered)) return false;
            if constexpr (kUsesRelaxation) {
                return !bounds || bounds->completes(problem, task.heuristic, move,
                                                    crossed.relaxed(), cuts, task.gap);
            }
            const bool weak = task.heuristic.weak_dominance;
            if (has_one_resource && (weak || crossed.memory == 0)) {
                const Vertex& far = problem.graph.vertices[move.far];
                const double owed = weak ? 0 : problem.cuts.at_stake(cuts, far.customer);
                if (far.serves)
                    forgetful.add(move.far, crossed.main(problem.main), crossed.cost + owed);
            }
            return true;
        };
        labeling.start(problem, model_);
        return labeling.go_on(problem, model_, task.heuristic, task.deadline,
                              Filter{is_promising, kAlways, keep});
    }

    template <bool kForward>
    bool finish(const Task& task, Labeling<M, kForward>& labeling,
                const Labeling<M, !kForward>& half, std::vector<char>& useful) const {
        const PricingProblem& problem = task.problem;
        const auto is_promising = [&](auto& path, const Bundle& bundle) {
            return half.may_complete(problem, path, bundle, task.gap);
        };
        const auto keep = [&](const Move& move, auto&, auto& crossed, auto& entered, auto* cuts) {
            const bool is_new = !is_in_half<kForward>(problem, crossed, entered);
            if (!is_new && useful[move.arc]) return false;
            if (!half.completes(problem, task.heuristic, move, crossed, cuts, task.gap))
                return false;
            useful[move.arc] = true;
            return is_new;
        };
        return labeling.go_on(problem, model_, task.heuristic, task.deadline,
                              Filter{is_promising, kAlways, keep});
    }

    template <bool kForward>
    static bool is_in_half(const PricingProblem& problem, const auto& crossed,
                           const auto& entered) {
        return kForward ? crossed.main(problem.main) <= problem.midpoint
                        : entered.main(problem.main) > problem.midpoint;
    }

    M model_;
    Labeling<M, true> forward_half_;
    Labeling<M, false> backward_half_;
};

}  // namespace evrp
