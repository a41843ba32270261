// The labels of one vertex and direction.
#pragma once

#include <vector>

#include "pricing/label_index.hpp"
#include "pricing/path.hpp"

namespace evrp {

// Where a label came from: a move, and a label at that move's near vertex.
struct Origin {
    int move;
    int label;
};

template <RouteModel M, bool kForward>
class LabelStore {
public:
    using PathType = Path<M, kForward>;
    using Index = LabelIndex<PathType::kKeys>;

    void reset(int num_words) {
        num_words_ = num_words;
        paths_.clear();
        origins_.clear();
        cuts_.clear();
        index_.clear();
    }

    int size() const { return static_cast<int>(paths_.size()); }
    const PathType& path(int label) const { return paths_[label]; }
    Origin origin(int label) const { return origins_[label]; }
    const CutWord* cuts(int label) const { return cuts_.data() + std::size_t(label) * num_words_; }
    const Index& index() const { return index_; }

    void add(const PathType& path, const CutWord* cuts, Origin origin, int bucket) {
        paths_.push_back(path);
        origins_.push_back(origin);
        cuts_.insert(cuts_.end(), cuts, cuts + num_words_);
        index_.append(path.keys(), path.memory, bucket);
    }

    // Whether the labels from `first_block` on dominate the path. They may take a part of it.
    bool dominates(const PricingProblem& problem, PathType& path, const CutWord* path_cuts,
                   bool weak, int first_block, std::int64_t& work) const {
        const NgMemory forbidden = weak ? 0 : ~path.memory;
        return index_.any(path.keys(), forbidden, first_block, index_.num_blocks(),
                          problem.vectorised, [&](int label) {
                              ++work;
                              const PathType& other = paths_[label];
                              double saving = path.cost - other.cost;
                              if (!weak && saving >= 0)
                                  saving = problem.cuts.left_of(cuts(label), path_cuts, saving);
                              if constexpr (M::kErodes) {
                                  if (problem.partial_dominance) return other.erodes(path, saving);
                              }
                              return other.dominates(path, saving);
                          });
    }

    // A label that completes the path for less than `cost`, which is then lowered; or -1.
    // With `cheapest` it is the best such label, and otherwise any.
    int partner(const PricingProblem& problem, const Path<M, !kForward>& path,
                const CutWord* path_cuts, double& cost, bool cheapest) const {
        auto limits = path.partner_keys(cost - path.cost);
        const int blocks =
            index_.blocks_up_to(problem.bucket_of(path.main(problem.main), kForward));
        int found = -1;
        index_.any(limits, path.memory, 0, blocks, problem.vectorised, [&](int label) {
            const PathType& other = paths_[label];
            double total = path.cost + other.cost;
            if constexpr (M::kHasJoiningCost) total += path.joining_cost(other);
            total = problem.cuts.joined(path_cuts, cuts(label), total, cost);
            if (total >= cost || !path.joins(other)) return false;
            found = label;
            cost = total;
            limits[0] = float(cost - path.cost);
            return !cheapest;
        });
        return found;
    }

private:
    int num_words_ = 0;
    std::vector<PathType> paths_;
    std::vector<Origin> origins_;
    std::vector<CutWord> cuts_;
    Index index_;
};

}  // namespace evrp
