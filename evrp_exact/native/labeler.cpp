// Pricing, fixing and enumeration on the sweeps of two_way.hpp.
#include "labeler.hpp"

#include <iterator>

#include "column_choice.hpp"
#include "enumeration.hpp"
#include "two_way.hpp"

namespace evrp {
namespace {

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
    explicit TwoWayLabeler(const Energy& energy) : energy_(energy), sweeps_(energy) {}

    Priced price(const PricingProblem& problem, const Shortcuts& shortcuts, double threshold,
                 int most_routes, const Deadline& deadline) override {
        Task task{problem, shortcuts, deadline, threshold};
        Priced priced;
        prepare(task, priced);
        priced.finished =
            sweeps_.sweep_halves(task) && (!Energy::kHasSurcharge || sweeps_.finish_forward(task));
        count(sweeps_, priced);

        const int size = static_cast<int>(problem.graph.vertices.size());
        const int most_per_vertex = 2 + 8 * most_routes / problem.graph.num_owners;
        std::vector<std::vector<FoundRoute>> by_vertex(size);
        priced.finished =
            priced.finished && for_each_vertex(problem.parallel, size, [&](int vertex) {
                return join_at(problem, vertex, threshold, most_per_vertex, deadline,
                               by_vertex[vertex]);
            });
        std::vector<FoundRoute> found;
        for (auto& routes : by_vertex) std::ranges::move(routes, std::back_inserter(found));
        priced.routes = varied_routes(problem.graph, std::move(found), most_routes);
        priced.least_reduced_cost = threshold;
        for (const double cost : priced.routes.reduced_cost) {
            priced.least_reduced_cost = std::min(priced.least_reduced_cost, cost);
        }
        return priced;
    }

    Narrowed narrow(const PricingProblem& problem, double gap, const EnumerationRequest& request,
                    const Deadline& deadline) override {
        const Shortcuts exact;
        Task task{problem, exact, deadline, gap};
        Priced unused;
        Narrowed result;
        ArcWindows& windows = result.windows;
        prepare(task, unused);
        if (!sweeps_.sweep_halves(task) || !sweeps_.finish_forward(task) ||
            !sweeps_.redo_backward(task, windows.latest)) {
            return result;
        }

        windows.earliest.assign(problem.arcs.size(), kInfinity);
        const int size = static_cast<int>(problem.graph.vertices.size());
        windows.finished = for_each_vertex(problem.parallel, size, [&](int vertex) {
            return find_earliest(task, vertex, windows);
        });
        if (windows.finished && request.most_routes > 0)
            result.routes = enumerate(problem, windows, gap, request, deadline);
        return result;
    }

private:
    using Task = typename TwoWay<Energy>::Task;

    static void count(const auto& sweeps, Priced& priced) {
        priced.forward_labels += sweeps.forward.num_labels();
        priced.backward_labels += sweeps.backward.num_labels();
        priced.work += sweeps.forward.work() + sweeps.backward.work();
    }

    // Sets the moves, after scouting if that is asked for. A scout that gives up is done without:
    // where only the battery keeps routes short, it can have the more labels.
    void prepare(Task& task, Priced& priced) {
        const PricingProblem& problem = task.problem;
        std::vector<int> positions = promising_arcs(problem, task.shortcuts);
        std::vector<char> is_useful;
        if (TwoWay<Energy>::kMayBeScouted && problem.scouted &&
            scout({problem, task.shortcuts, task.deadline, task.gap}, positions, is_useful,
                  priced)) {
            int first = -1;  // of the parallel arcs, which stands for them all
            std::vector<int> useful;
            for (const int position : positions) {
                if (first < 0 || !problem.are_parallel(first, position)) first = position;
                if (is_useful[first]) useful.push_back(position);
            }
            positions = std::move(useful);
            task.scout = &scout_;
        }
        sweeps_.set_moves(problem, positions, false);
    }

    bool scout(const TwoWay<Clock>::Task& task, std::span<const int> positions,
               std::vector<char>& is_useful, Priced& priced) {
        scout_.set_moves(task.problem, positions, true);
        if (!scout_.sweep_halves(task)) return false;
        count(scout_, priced);
        return scout_.finish_both(task, is_useful);
    }

    // Of the arcs from this vertex that have a `latest`. Returns whether it ran to the end.
    bool find_earliest(const Task& task, int vertex, ArcWindows& windows) const {
        const PricingProblem& problem = task.problem;
        const PathSteps<Energy, true> steps(problem, energy_);
        const auto& store = forward_.at(vertex);
        for (const Move& move : forward_.moves.from(vertex)) {
            if (windows.latest[move.arc] == -kInfinity) continue;
            if (task.deadline.passed()) return false;
            double& earliest = windows.earliest[move.arc];
            for (int label = 0; label < store.size(); ++label) {
                if (store.path(label).main(problem.main) >= earliest) continue;
                auto path = store.path(label);
                if (steps.cross(path, move) && path.main(problem.main) < earliest &&
                    backward_.completes(problem, task.shortcuts, move, path, store.cuts(label),
                                        task.gap)) {
                    earliest = path.main(problem.main);
                }
            }
        }
        return true;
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
                if (!backward_.may_complete(problem, prefix, bundle, join.reduced_cost) ||
                    !steps.may_cross(prefix, vertex, bundle))
                    continue;
                for (const Move& move : forward_.moves.of(bundle)) {
                    auto path = prefix;
                    if (!steps.cross(path, move) ||
                        !backward_.may_complete(problem, path, move.far, join.reduced_cost))
                        continue;
                    if (move.far != kSink && path.main(problem.main) <= problem.midpoint) continue;
                    const int partner = backward_.at(move.far).partner(
                        problem, path, store.cuts(label), join.reduced_cost, true);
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
    TwoWay<Energy> sweeps_;
    TwoWay<Clock> scout_{Clock{}};
    const Sweep<Energy, true>& forward_ = sweeps_.forward;
    const Sweep<Energy, false>& backward_ = sweeps_.backward;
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
