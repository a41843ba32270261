// Two-way labeling. A route is split at the first arc over which its main resource passes the
// midpoint: the prefix is a forward label, and the rest a backward label.
#include "labeler.hpp"

#include <future>

#include "column_choice.hpp"
#include "enumeration.hpp"
#include "sweep.hpp"

namespace evrp {
namespace {

constexpr auto kInHalf = [](const auto& steps, const auto& path, const Bundle& bundle) {
    return steps.may_stay_in_half(path, bundle);
};

struct Join {
    double reduced_cost;
    int label;
    const Move* move;
    int partner;
    double surcharge;
};

template <class Energy>
class TwoWayLabeler final : public Labeler {
public:
    explicit TwoWayLabeler(const Energy& energy) : energy_(energy) {}

    Priced price(const PricingProblem& problem, const Shortcuts& shortcuts, double threshold,
                 int most_routes, const Deadline& deadline) override {
        set_moves(problem, shortcuts);
        Priced priced;
        priced.finished = Energy::kHasSurcharge
                              ? sweep_to_the_end(problem, shortcuts, threshold, deadline)
                              : sweep_both_halves(problem, shortcuts, deadline);
        priced.forward_labels = forward_.num_labels();
        priced.backward_labels = backward_.num_labels();
        priced.work = forward_.work() + backward_.work();

        std::vector<FoundRoute> found;
        const int size = static_cast<int>(problem.graph.vertices.size());
        const int most_per_vertex = 2 + 8 * most_routes / problem.graph.num_owners;
        for (int vertex = 0; priced.finished && vertex < size; ++vertex) {
            priced.finished = join_at(problem, vertex, threshold, most_per_vertex, deadline, found);
        }
        priced.routes = varied_routes(problem.graph, std::move(found), most_routes);
        priced.least_reduced_cost = threshold;
        for (const double cost : priced.routes.reduced_cost) {
            priced.least_reduced_cost = std::min(priced.least_reduced_cost, cost);
        }
        return priced;
    }

    // Each sweep is pruned by the one before, down to the labels that have a completion within the
    // gap. A route within the gap keeps a dominating label at each of its vertices throughout.
    Narrowed narrow(const PricingProblem& problem, double gap, const EnumerationRequest& request,
                    const Deadline& deadline) override {
        set_moves(problem, {});
        Narrowed result;
        ArcWindows& windows = result.windows;
        windows.earliest.assign(problem.arcs.size(), kInfinity);
        windows.latest.assign(problem.arcs.size(), -kInfinity);
        const auto backward_hope = [&](auto&, auto& path, const Bundle& bundle) {
            return forward_.at(bundle.far).may_complete(path.cost + bundle.least_cost, gap);
        };
        const auto keep_backward = [&](const Move& move, auto& before, auto& crossed, auto&,
                                       auto* cuts) {
            if (!completes(problem, forward_, move, crossed, cuts, gap)) return false;
            windows.latest[move.arc] =
                std::max(windows.latest[move.arc], before.main(problem.main));
            return true;
        };
        if (!sweep_to_the_end(problem, {}, gap, deadline) ||
            !backward_.run(problem, energy_, {}, deadline, Filter{backward_hope, keep_backward})) {
            return result;
        }

        const PathSteps<Energy, true> steps(problem, energy_);
        for (int vertex = 0; vertex < std::ssize(problem.graph.vertices); ++vertex) {
            const auto& store = forward_.at(vertex);
            for (const Move& move : forward_.moves.from(vertex)) {
                if (windows.latest[move.arc] == -kInfinity) continue;
                if (deadline.passed()) return result;
                double& earliest = windows.earliest[move.arc];
                for (int label = 0; label < store.size(); ++label) {
                    auto path = store.path(label);
                    if (path.main(problem.main) < earliest && steps.cross(path, move) &&
                        path.main(problem.main) < earliest &&
                        completes(problem, backward_, move, path, store.cuts(label), gap)) {
                        earliest = path.main(problem.main);
                    }
                }
            }
        }
        windows.finished = true;
        if (request.most_routes > 0)
            result.routes = enumerate(problem, windows, gap, request, deadline);
        return result;
    }

private:
    void set_moves(const PricingProblem& problem, const Shortcuts& shortcuts) {
        const std::vector<int> positions = promising_arcs(problem, shortcuts);
        forward_.moves.assign(problem, positions, true);
        backward_.moves.assign(problem, positions, false);
    }

    bool backward_half(const PricingProblem& problem, const Shortcuts& shortcuts,
                       const Deadline& deadline) {
        const auto past_midpoint = [&](const Move&, auto&, auto&, auto& entered, auto*) {
            return entered.main(problem.main) > problem.midpoint;
        };
        return backward_.run(problem, energy_, shortcuts, deadline, Filter{kInHalf, past_midpoint});
    }

    bool sweep_both_halves(const PricingProblem& problem, const Shortcuts& shortcuts,
                           const Deadline& deadline) {
        const auto policy = problem.parallel ? std::launch::async : std::launch::deferred;
        auto backward =
            std::async(policy, [&] { return backward_half(problem, shortcuts, deadline); });
        const auto before_midpoint = [&](const Move&, auto&, auto& crossed, auto&, auto*) {
            return crossed.main(problem.main) <= problem.midpoint;
        };
        return forward_.run(problem, energy_, shortcuts, deadline,
                            Filter{kInHalf, before_midpoint}) &&
               backward.get();
    }

    // The backward half, and then forwards all the way for the paths that can end below `gap`.
    bool sweep_to_the_end(const PricingProblem& problem, const Shortcuts& shortcuts, double gap,
                          const Deadline& deadline) {
        const auto hope = [&](auto& steps, auto& path, const Bundle& bundle) {
            return kInHalf(steps, path, bundle) ||
                   backward_.at(bundle.far).may_complete(path.cost + bundle.least_cost, gap);
        };
        const auto keep = [&](const Move& move, auto&, auto& crossed, auto&, auto* cuts) {
            return crossed.main(problem.main) <= problem.midpoint ||
                   completes(problem, backward_, move, crossed, cuts, gap);
        };
        return backward_half(problem, shortcuts, deadline) &&
               forward_.run(problem, energy_, shortcuts, deadline, Filter{hope, keep});
    }

    static bool completes(const PricingProblem& problem, const auto& opposite, const Move& move,
                          const auto& path, const CutWord* cuts, double gap) {
        const auto& store = opposite.at(move.far);
        return store.may_complete(path.cost, gap) &&
               store.partner(problem, path, cuts, gap, false) >= 0;
    }

    // Adds the best few routes that are split after this vertex. Returns whether it ran to the end.
    bool join_at(const PricingProblem& problem, int vertex, double threshold, std::size_t most,
                 const Deadline& deadline, std::vector<FoundRoute>& found) const {
        const PathSteps<Energy, true> steps(problem, energy_);
        const auto& store = forward_.at(vertex);
        std::vector<Join> best;  // a heap, with the worst on top
        for (int label = store.size() - 1; label >= 0; --label) {
            if (label % 64 == 0 && deadline.passed()) return false;
            Join join{threshold, label, nullptr, -1, 0};
            const auto& prefix = store.path(label);
            for (const Bundle& bundle : forward_.moves.bundles_from(vertex)) {
                if (Energy::kHasSurcharge && bundle.far != kSink) continue;
                const auto& suffixes = backward_.at(bundle.far);
                if (!suffixes.may_complete(prefix.cost + bundle.least_cost, join.reduced_cost) ||
                    !steps.may_cross(prefix, vertex, bundle))
                    continue;
                for (const Move& move : forward_.moves.of(bundle)) {
                    auto path = prefix;
                    if (!suffixes.may_complete(path.cost + move.cost, join.reduced_cost) ||
                        !steps.cross(path, move))
                        continue;
                    if (move.far != kSink && path.main(problem.main) <= problem.midpoint) continue;
                    const int partner =
                        suffixes.partner(problem, path, store.cuts(label), join.reduced_cost, true);
                    if (partner >= 0)
                        join = {join.reduced_cost, label, &move, partner, path.surcharge()};
                }
            }
            if (join.move == nullptr) continue;
            best.push_back(join);
            std::ranges::push_heap(best, {}, &Join::reduced_cost);
            if (best.size() > most) {
                std::ranges::pop_heap(best, {}, &Join::reduced_cost);
                threshold = best.back().reduced_cost;
                best.pop_back();
            }
        }
        for (const Join& join : best) {
            std::vector<int> arcs{problem.arcs[join.move->arc]};
            forward_.trace(problem, vertex, join.label, arcs);
            std::ranges::reverse(arcs);
            backward_.trace(problem, join.move->far, join.partner, arcs);
            found.push_back({join.reduced_cost, join.surcharge, std::move(arcs)});
        }
        return true;
    }

    std::optional<RouteList> enumerate(const PricingProblem& problem, const ArcWindows& windows,
                                       double gap, const EnumerationRequest& request,
                                       const Deadline& deadline) const {
        std::vector<int> useful;
        for (int position = 0; position < std::ssize(problem.arcs); ++position) {
            if (windows.latest[position] > -kInfinity) useful.push_back(position);
        }
        Moves moves;
        moves.assign(problem, useful, true);
        return Enumeration<Energy>(problem, energy_, moves, backward_, request, gap).run(deadline);
    }

    Energy energy_;
    Sweep<Energy, true> forward_;
    Sweep<Energy, false> backward_;
};

template <class Energy>
std::unique_ptr<Labeler> labeler_with(const Energy& energy) {
    return std::make_unique<TwoWayLabeler<Energy>>(energy);
}

}  // namespace

std::unique_ptr<Labeler> make_labeler(const RouteGraph& graph) {
    if (graph.needs_frontier) return labeler_with(graph.frontier);
    if (!graph.has_battery) return labeler_with(Clock{});
    const PartialRecharge& battery = graph.frontier.fastest;
    if (graph.frontier.policy == Recharge::kPartial) return labeler_with(battery);
    return labeler_with(FullRecharge{battery.capacity, battery.initial, battery.time_per_energy});
}

}  // namespace evrp
