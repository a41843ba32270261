// Depth-first branch-and-bound. A node branches on a cut: which of its stations opens, or none.
#include "benders/master.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>

namespace evrp {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kSubgradientSteps = 30;

double sum(const std::vector<double>& values) { return std::reduce(values.begin(), values.end()); }

struct Node {
    std::vector<int> open;
    double opening_cost;
    std::vector<char> is_free;      // by station: neither open nor ruled out
    std::vector<double> day_bound;  // from the cuts that can no longer be met
    std::vector<int> cuts;          // that are not met yet, and could raise a day's bound
    std::vector<double> dual;       // by cut, of all; a start for the next bound

    double cost() const { return opening_cost + sum(day_bound); }
};

class Search {
public:
    Search(const BendersMaster& master, double cutoff, long patience, const Deadline& deadline)
        : m_(master), patience_(patience), deadline_(deadline), best_{{}, cutoff, true} {
        for (const double cost : m_.opening_cost) cost_.push_back(std::min(cost, cutoff));
        for (const int site : m_.site) has_rival_.push_back(std::ranges::count(m_.site, site) > 1);
    }

    StationChoice run() {
        Node root{{},
                  0,
                  std::vector<char>(cost_.size(), true),
                  std::vector<double>(m_.num_days),
                  std::vector<int>(m_.cuts.size()),
                  std::vector<double>(m_.cuts.size())};
        std::iota(root.cuts.begin(), root.cuts.end(), 0);
        visit(std::move(root));
        return best_;
    }

private:
    // The free stations of each of a node's cuts.
    using Rows = std::vector<std::vector<int>>;

    void visit(Node node) {
        if ((best_.stations && --patience_ < 0) || deadline_.passed()) best_.is_best = false;
        if (!best_.is_best) return;
        Rows rows = simplify(node);
        note_as_it_stands(node);
        if (rows.empty() || node.cost() >= best_.cost) return;
        drop_dominated(node, rows);
        if (needs_too_many(node, rows)) return;
        std::vector<double> reduced_cost;
        const double bound = lagrangian_bound(node, rows, reduced_cost);
        if (bound >= best_.cost) return;
        for (std::size_t station = 0; station < cost_.size(); ++station)
            node.is_free[station] &= bound + reduced_cost[station] < best_.cost;
        for (auto& row : rows) std::erase_if(row, [&](int s) { return !node.is_free[s]; });

        std::vector<int> choices = rows[branching_row(node, rows)];
        std::ranges::stable_sort(choices, {}, [&](int station) { return reduced_cost[station]; });
        for (const int station : choices) {
            if (bound < best_.cost && best_.is_best) visit(opened(node, station));
            node.is_free[station] = false;
        }
        if (bound < best_.cost) visit(std::move(node));
    }

    Node opened(Node node, int station) const {
        node.open.push_back(station);
        node.opening_cost += cost_[station];
        for (std::size_t other = 0; other < cost_.size(); ++other)
            node.is_free[other] &= m_.site[other] != m_.site[station];
        std::erase_if(node.cuts, [&](int cut) {
            return std::ranges::binary_search(m_.cuts[cut].stations, station);
        });
        return node;
    }

    // Pays for the cuts that no free station meets, and drops those that are then idle.
    Rows simplify(Node& node) const {
        const double room = std::ssize(node.open) < m_.max_open ? best_.cost - node.cost() : 0;
        for (std::size_t s = 0; s < cost_.size(); ++s) node.is_free[s] &= cost_[s] < room;
        const auto is_free = [&](int station) { return node.is_free[station]; };
        for (const int index : node.cuts) {
            const BendersCut& cut = m_.cuts[index];
            if (std::ranges::none_of(cut.stations, is_free))
                node.day_bound[cut.day] = std::max(node.day_bound[cut.day], cut.bound);
        }
        std::erase_if(node.cuts, [&](int cut) { return excess(node, cut) <= 0; });
        Rows rows(node.cuts.size());
        for (std::size_t k = 0; k < rows.size(); ++k)
            std::ranges::copy_if(m_.cuts[node.cuts[k]].stations, back_inserter(rows[k]), is_free);
        return rows;
    }

    double excess(const Node& node, int cut) const {
        return m_.cuts[cut].bound - node.day_bound[m_.cuts[cut].day];
    }

    bool must_be_met(const Node& node, int cut) const {
        return node.cost() + excess(node, cut) >= best_.cost;
    }

    void note_as_it_stands(const Node& node) {
        std::vector<double> bounds = node.day_bound;
        for (const int index : node.cuts) {
            const BendersCut& cut = m_.cuts[index];
            bounds[cut.day] = std::max(bounds[cut.day], cut.bound);
        }
        const double cost = node.opening_cost + sum(bounds);
        if (cost < best_.cost) best_.stations = node.open, best_.cost = cost;
    }

    // A station can give way to one with no rival that costs no more and meets all of its cuts.
    void drop_dominated(Node& node, Rows& rows) const {
        const std::size_t words = (rows.size() + 63) / 64;
        std::vector<std::uint64_t> meets(cost_.size() * words);
        std::vector<int> shortest(cost_.size(), -1);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            for (const int s : rows[k]) {
                meets[s * words + k / 64] |= std::uint64_t{1} << k % 64;
                if (shortest[s] < 0 || rows[k].size() < rows[shortest[s]].size()) shortest[s] = k;
            }
        }
        for (int s = 0; s < std::ssize(cost_); ++s) {
            const auto replaces = [&](int other) {
                if (other == s || !node.is_free[other] || has_rival_[other]) return false;
                for (std::size_t word = 0; word < words; ++word) {
                    if (meets[s * words + word] & ~meets[other * words + word]) return false;
                }
                return cost_[other] <= cost_[s];
            };
            node.is_free[s] = shortest[s] >= 0 && std::ranges::none_of(rows[shortest[s]], replaces);
        }
        for (auto& row : rows) std::erase_if(row, [&](int s) { return !node.is_free[s]; });
    }

    // Whether more cuts that share no station must be met than stations may open.
    bool needs_too_many(const Node& node, const Rows& rows) const {
        std::vector<char> is_taken(cost_.size());
        int needed = std::ssize(node.open);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (!must_be_met(node, node.cuts[k]) ||
                std::ranges::any_of(rows[k], [&](int station) { return is_taken[station]; }))
                continue;
            for (const int station : rows[k]) is_taken[station] = true;
            ++needed;
        }
        return needed > m_.max_open;
    }

    // Each cut pays its dual to those of its stations that open. Where none does, the day's excess
    // must cover it: `limit_duals` sees to that. Any such duals give a bound.
    double lagrangian_bound(Node& node, const Rows& rows, std::vector<double>& best_reduced) const {
        std::vector<double> dual, reduced, slope(rows.size());
        for (const int cut : node.cuts) dual.push_back(node.dual[cut]);
        double best = -kInfinity, step_share = 1;
        for (int step = 0; step < kSubgradientSteps && best < best_.cost; ++step) {
            limit_duals(node, dual);
            reduced = cost_;
            for (std::size_t k = 0; k < rows.size(); ++k) {
                if (dual[k] == 0) continue;
                for (const int station : rows[k]) reduced[station] -= dual[k];
            }
            double bound = node.cost() + sum(dual), norm = 0;
            for (const double cost : reduced) bound += std::min(cost, 0.0);
            if (bound > best) {
                best = bound, best_reduced = reduced;
                for (std::size_t k = 0; k < rows.size(); ++k) node.dual[node.cuts[k]] = dual[k];
            } else {
                step_share *= 0.8;
            }
            for (std::size_t k = 0; k < rows.size(); ++k) {
                slope[k] = 1;
                for (const int station : rows[k]) slope[k] -= reduced[station] < 0;
                if (dual[k] == 0) slope[k] = std::max(slope[k], 0.0);
                norm += slope[k] * slope[k];
            }
            if (norm == 0) break;
            const double length = step_share * (1.01 * best_.cost - bound) / norm;
            for (std::size_t k = 0; k < rows.size(); ++k) dual[k] += length * slope[k];
        }
        return best;
    }

    // In any set of a day's cuts that may go unmet, the duals sum to at most the largest excess.
    void limit_duals(const Node& node, std::vector<double>& dual) const {
        std::vector<double> spent(m_.num_days);
        for (std::size_t k = 0; k < dual.size(); ++k) {
            const int cut = node.cuts[k];
            dual[k] = std::clamp(dual[k], 0.0, best_.cost);
            if (must_be_met(node, cut)) continue;
            double& of_day = spent[m_.cuts[cut].day];
            of_day += dual[k] = std::clamp(excess(node, cut) - of_day, 0.0, dual[k]);
        }
    }

    // The shortest that must be met, or else the one with the most at stake for its length.
    std::size_t branching_row(const Node& node, const Rows& rows) const {
        const auto rank = [&](std::size_t k) {
            const bool is_optional = !must_be_met(node, node.cuts[k]);
            return std::pair(is_optional,
                             rows[k].size() / (is_optional ? excess(node, node.cuts[k]) : 1));
        };
        std::size_t best = 0;
        for (std::size_t k = 1; k < rows.size(); ++k) {
            if (rank(k) < rank(best)) best = k;
        }
        return best;
    }

    const BendersMaster& m_;
    long patience_;
    const Deadline& deadline_;
    StationChoice best_;
    std::vector<double> cost_;  // cut off, so that a huge one adds no rounding error
    std::vector<char> has_rival_;
};

}  // namespace

StationChoice choose_stations(const BendersMaster& master, double cutoff, long patience,
                              const Deadline& deadline) {
    return Search(master, cutoff, patience, deadline).run();
}

}  // namespace evrp
