// Labeling in one direction, bucket by bucket along the main resource.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <vector>

#include "deadline.hpp"
#include "pricing/cost_table.hpp"
#include "pricing/label_store.hpp"

namespace evrp {

inline constexpr auto kAlways = [](const auto&...) { return true; };

// Which extensions a labeling keeps: those for which `bundle(before, bundle)`, `arrival(move,
// crossed, cuts)` and `path(move, before, crossed, entered, cuts)` hold in turn. `before` and
// `cuts` are the extended label's.
template <class BundleTest, class ArrivalTest, class PathTest>
struct Filter {
    BundleTest bundle;
    ArrivalTest arrival;
    PathTest path;
};

template <RouteModel M, bool kForward>
class Labeling {
public:
    using PathType = Path<M, kForward>;
    using Store = LabelStore<M, kForward>;

    Moves moves;

    const Store& at(int vertex) const { return stores_[vertex]; }
    std::int64_t num_labels() const { return num_labels_; }
    std::int64_t work() const { return work_; }

    // Leaves the empty path as the only label.
    void start(const PricingProblem& problem, const M& model) {
        reset(problem);
        const int root = kForward ? kSource : kSink;
        const PathType empty = Extender<M, kForward>(problem, model).start();
        const std::vector<CutWord> no_cuts(problem.cuts.num_words());
        stores_[root].add(empty, no_cuts.data(), {-1, -1}, 0);
        min_cost_.add(root, empty.main(problem.main), 0);
    }

    // Enough of another labeling to complete paths with.
    void copy_labels(const Labeling& other) {
        stores_ = other.stores_;
        min_cost_ = other.min_cost_;
    }

    // Extends all labels, and the new ones in turn. Returns whether it ran to the end.
    template <class Keep>
    bool go_on(const PricingProblem& problem, const M& model, const Heuristic& heuristic,
               const Deadline& deadline, Keep&& keep) {
        const Extender<M, kForward> extender(problem, model);
        current_bucket_ = 0;
        for (int vertex = 0; vertex < std::ssize(stores_); ++vertex) {
            if (!extend_from(problem, extender, deadline, vertex, 0, keep)) return false;
        }
        for (int bucket = 0; bucket < problem.num_buckets; ++bucket) {
            while (!waiting_[bucket].empty()) {
                take_waiting(bucket);
                for (const int vertex : busy_vertices_) {
                    const int first_new = stores_[vertex].size();
                    if (!settle(problem, extender, heuristic, deadline, vertex, bucket))
                        return false;
                    if (!extend_from(problem, extender, deadline, vertex, first_new, keep))
                        return false;
                    if (num_labels_ > problem.max_labels) return false;
                }
            }
            if (waiting_[bucket].capacity() > kKeptCapacity)
                waiting_[bucket] = std::vector<Origin>();
        }
        return true;
    }

    // A quick test: false if no label completes the path over this bundle below the gap.
    bool may_complete(const PricingProblem& problem, const auto& path, const Bundle& bundle,
                      double gap) const {
        const double rest = min_cost_.at_least(bundle.far, path.main_after(problem.main, bundle));
        return path.cost + bundle.min_cost + rest < gap;
    }

    // The same for a path that has crossed to this vertex.
    bool may_complete(const PricingProblem& problem, const auto& crossed, int vertex,
                      double gap) const {
        return crossed.cost + min_cost_.at_least(vertex, crossed.main(problem.main)) < gap;
    }

    // Whether a label does. Weak dominance leaves too few labels to ask for more than cost.
    bool completes(const PricingProblem& problem, const Heuristic& heuristic, const Move& move,
                   const Path<M, !kForward>& crossed, const CutWord* cuts, double gap) const {
        return may_complete(problem, crossed, move.far, gap) &&
               (heuristic.weak_dominance ||
                at(move.far).partner(problem, crossed, cuts, gap, false) >= 0);
    }

    // Appends the graph's arcs from a label back to the root.
    void trace(const PricingProblem& problem, int vertex, int label, std::vector<int>& arcs) const {
        for (Origin from = at(vertex).origin(label); from.move >= 0;) {
            const Move& move = moves[from.move];
            arcs.push_back(problem.arcs[move.arc]);
            from = at(move.near).origin(from.label);
        }
    }

private:
    static constexpr std::size_t kKeptCapacity = 1 << 16;
    static constexpr std::int64_t kWorkBetweenPolls =
        WithCurves<M> ? 50 : 50'000;  // a step with regions can take milliseconds

    struct Candidate {
        PathType path;
        Origin origin;
        std::size_t cuts;
    };

    [[gnu::noinline]] void reset(const PricingProblem& problem) {
        const std::size_t size = problem.graph.vertices.size();
        stores_.resize(size);
        for (Store& store : stores_) store.reset(problem.cuts.num_words());
        waiting_.resize(problem.num_buckets);
        for (auto& bucket : waiting_) bucket.clear();
        arrivals_.resize(size);
        for (auto& origins : arrivals_) origins.clear();
        min_cost_.reset(problem);
        num_labels_ = work_ = next_poll_ = 0;
    }

    bool out_of_time(const Deadline& deadline) {
        if (work_ < next_poll_) return false;
        next_poll_ = work_ + kWorkBetweenPolls;
        return deadline.passed();
    }

    template <class Keep>
    [[gnu::noinline]] bool extend_from(const PricingProblem& problem,
                                       const Extender<M, kForward>& extender,
                                       const Deadline& deadline, int vertex, int first_label,
                                       Keep& keep) {
        for (int label = first_label; label < stores_[vertex].size(); ++label) {
            extend(problem, extender, vertex, label, keep);
            if (out_of_time(deadline)) return false;
        }
        return true;
    }

    // Queues the label's feasible extensions. Only their origins are kept, as most will be
    // dominated.
    template <class Keep>
    void extend(const PricingProblem& problem, const Extender<M, kForward>& extender, int vertex,
                int label, Keep& keep) {
        const PathType before = stores_[vertex].path(label);
        const CutWord* cuts = stores_[vertex].cuts(label);
        PathType crossed, entered;  // out here, so that large states reuse their memory
        for (const Bundle& bundle : moves.bundles_from(vertex)) {
            ++work_;
            if (!keep.bundle(before, bundle) || !extender.may_cross(before, vertex, bundle))
                continue;
            const bool ends_route = bundle.far == (kForward ? kSink : kSource);
            std::optional<PathType> cheapest;
            for (const Move& move : moves.of(bundle)) {
                ++work_;
                crossed = before;
                if (!extender.cross(crossed, move) || !keep.arrival(move, crossed, cuts)) continue;
                entered = crossed;
                if (!ends_route && !extender.enter(entered, move.far)) continue;
                if (!keep.path(move, before, crossed, entered, cuts) || ends_route) continue;
                if (!cheapest) {
                    if (bundle.end - bundle.begin > 1) cheapest = entered;
                } else if (cheapest->dominates(entered, entered.cost - cheapest->cost)) {
                    continue;
                }
                const int bucket = problem.bucket_of(entered.main(problem.main), kForward);
                waiting_[std::max(bucket, current_bucket_)].push_back(
                    {moves.index_of(move), label});
            }
        }
    }

    [[gnu::noinline]] void take_waiting(int bucket) {
        current_bucket_ = bucket;
        busy_vertices_.clear();
        for (const Origin origin : waiting_[bucket]) {
            const int vertex = moves[origin.move].far;
            if (arrivals_[vertex].empty()) busy_vertices_.push_back(vertex);
            arrivals_[vertex].push_back(origin);
        }
        waiting_[bucket].clear();
    }

    // Turns the arrivals at a vertex into labels, cheapest first, unless they are dominated.
    [[gnu::noinline]] bool settle(const PricingProblem& problem,
                                  const Extender<M, kForward>& extender, const Heuristic& heuristic,
                                  const Deadline& deadline, int vertex, int bucket) {
        Store& store = stores_[vertex];
        const bool weak = heuristic.weak_dominance;
        const std::size_t words = problem.cuts.num_words();
        candidates_.clear();
        candidate_cuts_.resize(arrivals_[vertex].size() * words);
        for (const Origin origin : arrivals_[vertex]) {
            const Move& move = moves[origin.move];
            const Store& parent = stores_[move.near];
            PathType path = parent.path(origin.label);
            extender.cross(path, move);
            extender.enter(path, vertex);
            const std::size_t slot = candidates_.size() * words;
            CutWord* cuts = candidate_cuts_.data() + slot;
            path.cost += extender.enter_cuts(parent.cuts(origin.label), vertex, cuts);
            work_ += 4 + store.index().num_blocks() / 16;
            if (!store.dominates(problem, path, cuts, weak, 0, work_))
                candidates_.push_back({std::move(path), origin, slot});
            if (out_of_time(deadline)) return false;
        }
        arrivals_[vertex].clear();

        order_.clear();
        for (std::size_t k = 0; k < candidates_.size(); ++k) {
            const PathType& path = candidates_[k].path;
            order_.push_back({path.cost, kForward ? path.state.time : -path.state.time, k});
        }
        std::ranges::sort(order_);
        const int first_block = store.index().block_of_next(), size_before = store.size();
        for (const auto& [cost, time, k] : order_) {
            Candidate& candidate = candidates_[k];
            const CutWord* cuts = candidate_cuts_.data() + candidate.cuts;
            work_ += 2 + (store.size() - size_before) / 128;
            if (out_of_time(deadline)) return false;
            if (store.dominates(problem, candidate.path, cuts, weak, first_block, work_)) continue;
            store.add(candidate.path, cuts, candidate.origin, bucket);
            min_cost_.add(vertex, candidate.path.main(problem.main), candidate.path.cost);
            if (store.size() - size_before == heuristic.max_per_bucket) break;
        }
        num_labels_ += store.size() - size_before;
        return true;
    }

    std::vector<Store> stores_;
    CostTable<kForward> min_cost_;
    std::vector<std::vector<Origin>> waiting_;   // by bucket
    std::vector<std::vector<Origin>> arrivals_;  // by vertex, in the current bucket
    std::vector<int> busy_vertices_;
    std::vector<Candidate> candidates_;
    std::vector<CutWord> candidate_cuts_;
    std::vector<std::tuple<double, double, std::size_t>> order_;
    int current_bucket_ = 0;
    std::int64_t num_labels_ = 0;
    std::int64_t work_ = 0;
    std::int64_t next_poll_ = 0;
};

}  // namespace evrp
