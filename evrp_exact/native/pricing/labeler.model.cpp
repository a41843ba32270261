// Pricing, fixing and enumeration on the passes of bidirectional.hpp.
#include "pricing/labeler.hpp"

#include <iterator>

#include "pricing/bidirectional.hpp"
#include "pricing/column_choice.hpp"
#include "pricing/enumeration.hpp"
#include "pricing/orders.hpp"

namespace evrp {

// Compiled with the relaxation's own model, for all others to share.
bool label_relaxation(RelaxedPasses& passes, const RelaxedPasses::Task& task,
                      std::span<const int> positions, std::vector<char>& is_useful, Priced& priced);

namespace {

constexpr int kChoicePerRoute = 8;
constexpr std::int64_t kWorkPerOrder = 50;

void count(const auto& passes, Priced& priced) {
    priced.forward_labels += passes.forward.num_labels();
    priced.backward_labels += passes.backward.num_labels();
    priced.work += passes.forward.work() + passes.backward.work();
}

Moves useful_moves(const PricingProblem& problem, const std::vector<double>& latest) {
    std::vector<int> useful;
    for (int position = 0; position < std::ssize(problem.arcs); ++position) {
        if (latest[position] > -kInfinity) useful.push_back(position);
    }
    Moves moves;
    moves.assign(problem, useful, true);
    return moves;
}

struct Join {
    double reduced_cost;
    int label;
    const Move* move;
    int partner;
    double extra_cost;
};

template <RouteModel M>
class ModelLabeler final : public Labeler {
public:
    explicit ModelLabeler(const M& model)
        : model_(model), passes_(model), relaxed_(model.relaxation()) {}

    Priced price(const PricingProblem& problem, const Heuristic& heuristic, double threshold,
                 int max_routes, const Deadline& deadline) override {
        Task task{problem, heuristic, deadline, threshold};
        Priced priced;
        prepare(task, priced);
        priced.finished = passes_.label_halves(task) &&
                          (model_.is_bidirectional() || passes_.finish_forward(task));
        count(passes_, priced);

        const int size = static_cast<int>(problem.graph.vertices.size());
        const int max_per_vertex = 2 + 8 * max_routes / problem.graph.num_customer_nodes;
        std::vector<std::vector<FoundRoute>> by_vertex(size);
        priced.finished =
            priced.finished && for_each_vertex(problem.parallel, size, [&](int vertex) {
                return join_at(problem, vertex, threshold, max_per_vertex, deadline,
                               by_vertex[vertex]);
            });
        std::vector<FoundRoute> found;
        for (auto& routes : by_vertex) std::ranges::move(routes, std::back_inserter(found));
        priced.min_reduced_cost = threshold;
        for (const FoundRoute& route : found)
            priced.min_reduced_cost = std::min(priced.min_reduced_cost, route.reduced_cost);
        priced.routes = varied_routes(problem.graph, std::move(found), max_routes);
        return priced;
    }

    Priced price_orders(const PricingProblem& problem, double threshold, int max_routes,
                        std::int64_t patience, const Deadline& deadline) override {
        const Heuristic exact;
        Task task{problem, exact, deadline, threshold};
        Priced priced;
        std::vector<double> latest;
        if (!label_suffixes(task, priced, latest)) return priced;
        CheapestRoutes cheapest(threshold, kChoicePerRoute * max_routes, patience);
        const Moves moves = useful_moves(problem, latest);
        const EnumerationRequest no_bits{};
        Orders<M> orders(problem, model_, moves, backward_, no_bits, cheapest, deadline);
        priced.min_reduced_cost = orders.run() ? cheapest.least : -kInfinity;
        priced.finished = !deadline.passed();
        priced.work += kWorkPerOrder * orders.num_labels();
        priced.routes = varied_routes(problem.graph, std::move(cheapest.routes), max_routes);
        return priced;
    }

    Fixing fix_arcs(const PricingProblem& problem, double gap, const EnumerationRequest& request,
                    const Deadline& deadline) override {
        const Heuristic exact;
        Task task{problem, exact, deadline, gap};
        Priced unused;
        Fixing result;
        ArcWindows& windows = result.windows;
        if (!label_suffixes(task, unused, windows.latest)) return result;

        windows.earliest.assign(problem.arcs.size(), kInfinity);
        const int size = static_cast<int>(problem.graph.vertices.size());
        windows.finished = for_each_vertex(problem.parallel, size, [&](int vertex) {
            return find_earliest(task, vertex, windows);
        });
        if (windows.finished && request.max_routes > 0)
            result.routes = enumerate(problem, windows, gap, request, deadline);
        return result;
    }

private:
    using Task = typename Passes<M>::Task;

    // Sets the moves, after completion bounds if they are asked for. Those may give up: where only
    // the battery keeps routes short, the relaxation can have the more labels.
    void prepare(Task& task, Priced& priced) {
        const PricingProblem& problem = task.problem;
        std::vector<int> positions = promising_arcs(problem, task.heuristic);
        std::vector<char> is_useful;
        if (Passes<M>::kUsesRelaxation && problem.completion_bounds &&
            label_relaxation(relaxed_, {problem, task.heuristic, task.deadline, task.gap},
                             positions, is_useful, priced)) {
            int first = -1;  // of the parallel arcs, which stands for them all
            std::vector<int> useful;
            for (const int position : positions) {
                if (first < 0 || !problem.are_parallel(first, position)) first = position;
                if (is_useful[first]) useful.push_back(position);
            }
            positions = std::move(useful);
            task.relaxed = &relaxed_;
        }
        passes_.set_moves(problem, positions, false);
    }

    // Leaves each backward label that a route within the gap can have. Returns whether it does.
    bool label_suffixes(Task& task, Priced& priced, std::vector<double>& latest) {
        prepare(task, priced);
        const bool finished = passes_.label_halves(task) && passes_.finish_forward(task) &&
                              passes_.redo_backward(task, latest);
        count(passes_, priced);
        return finished;
    }

    // Of the arcs from this vertex that have a `latest`. Returns whether it ran to the end.
    bool find_earliest(const Task& task, int vertex, ArcWindows& windows) const {
        const PricingProblem& problem = task.problem;
        const Extender<M, true> extender(problem, model_);
        const auto& store = forward_.at(vertex);
        for (const Move& move : forward_.moves.from(vertex)) {
            if (windows.latest[move.arc] == -kInfinity) continue;
            if (task.deadline.passed()) return false;
            double& earliest = windows.earliest[move.arc];
            for (int label = 0; label < store.size(); ++label) {
                if (store.path(label).main(problem.main) >= earliest) continue;
                auto path = store.path(label);
                if (extender.cross(path, move) && path.main(problem.main) < earliest &&
                    backward_.completes(problem, task.heuristic, move, path, store.cuts(label),
                                        task.gap)) {
                    earliest = path.main(problem.main);
                }
            }
        }
        return true;
    }

    // Adds the best few routes that are split after this vertex. Returns whether it ran to the end.
    bool join_at(const PricingProblem& problem, int vertex, double threshold,
                 std::size_t max_routes, const Deadline& deadline,
                 std::vector<FoundRoute>& found) const {
        const Extender<M, true> extender(problem, model_);
        const auto& store = forward_.at(vertex);
        std::vector<Join> best;  // a heap, with the worst on top
        for (int label = store.size() - 1; label >= 0; --label) {
            if (label % 64 == 0 && deadline.passed()) return false;
            Join join{threshold, label, nullptr, -1, 0};
            const auto& prefix = store.path(label);
            for (const Bundle& bundle : forward_.moves.bundles_from(vertex)) {
                if (!model_.is_bidirectional() && bundle.far != kSink) continue;
                if (!backward_.may_complete(problem, prefix, bundle, join.reduced_cost) ||
                    !extender.may_cross(prefix, vertex, bundle))
                    continue;
                for (const Move& move : forward_.moves.of(bundle)) {
                    auto path = prefix;
                    if (!extender.cross(path, move) ||
                        !backward_.may_complete(problem, path, move.far, join.reduced_cost))
                        continue;
                    if (move.far != kSink && path.main(problem.main) <= problem.midpoint) continue;
                    const int partner = backward_.at(move.far).partner(
                        problem, path, store.cuts(label), join.reduced_cost, true);
                    if (partner < 0) continue;
                    const auto& suffix = backward_.at(move.far).path(partner);
                    const double extra_cost = M::extra_cost(path.state) +
                                              M::extra_cost(suffix.state) +
                                              path.joining_cost(suffix);
                    join = {join.reduced_cost, label, &move, partner, extra_cost};
                }
            }
            if (join.move == nullptr) continue;
            best.push_back(join);
            std::ranges::push_heap(best, {}, &Join::reduced_cost);
            if (best.size() > max_routes) {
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
            found.push_back({join.reduced_cost, join.extra_cost, std::move(arcs)});
        }
        return true;
    }

    std::optional<RouteList> enumerate(const PricingProblem& problem, const ArcWindows& windows,
                                       double gap, const EnumerationRequest& request,
                                       const Deadline& deadline) const {
        const Moves moves = useful_moves(problem, windows.latest);
        if (problem.rule.surcharge == nullptr)
            return Enumeration<M>(problem, model_, moves, backward_, request, gap).run(deadline);
        DistinctRoutes routes(gap, request);
        if (!Orders<M>(problem, model_, moves, backward_, request, routes, deadline).run())
            return std::nullopt;
        return routes.list(problem.graph);
    }

    M model_;
    Passes<M> passes_;
    RelaxedPasses relaxed_;
    const Labeling<M, true>& forward_ = passes_.forward;
    const Labeling<M, false>& backward_ = passes_.backward;
};

}  // namespace

template <>
std::unique_ptr<Labeler> make_labeler(const ThisModel& model) {
    return std::make_unique<ModelLabeler<ThisModel>>(model);
}

#if EVRP_MODEL == 0
bool label_relaxation(RelaxedPasses& passes, const RelaxedPasses::Task& task,
                      std::span<const int> positions, std::vector<char>& is_useful,
                      Priced& priced) {
    passes.set_moves(task.problem, positions, true);
    if (!passes.label_halves(task)) return false;
    count(passes, priced);
    return passes.finish_both(task, is_useful);
}
#endif

}  // namespace evrp
