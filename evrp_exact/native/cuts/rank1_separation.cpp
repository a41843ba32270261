// Tries all subset-row cuts of one and three rows, and those of four and five by local search.
#include <algorithm>
#include <array>
#include <numeric>
#include <set>
#include <utility>

#include "cuts/separation.hpp"

namespace evrp {
namespace {

struct Pattern {
    std::vector<int> numerators;
    int denominator;

    int right_hand_side() const {
        return std::accumulate(numerators.begin(), numerators.end(), 0) / denominator;
    }
};

// The multipliers of Pecin et al. (2017) whose denominator is 2 or 3.
const std::array<Pattern, 6> kPatterns{{{{1}, 2},
                                        {{1, 1, 1}, 2},
                                        {{2, 1, 1, 1}, 3},
                                        {{1, 1, 1, 1, 1}, 3},
                                        {{1, 1, 1, 1, 1}, 2},
                                        {{2, 2, 1, 1, 1}, 3}}};

class Separator {
public:
    Separator(const Sequences& routes, std::span<const double> values, const Rank1Request& request)
        : routes_(routes),
          request_(request),
          size_(request.num_customer_nodes),
          visits_(size_),
          together_(std::size_t(size_) * size_),
          neighbours_(size_),
          sum_(routes.size()) {
        for (int route = 0; route < routes.size(); ++route) {
            if (values[route] > 1 - 1e-6) continue;
            const std::set<int> members(routes[route].begin(), routes[route].end());
            for (const int i : members) {
                visits_[i].push_back(
                    {route, static_cast<int>(std::ranges::count(routes[route], i)), values[route]});
                for (const int j : members) together_[std::size_t(i) * size_ + j] += values[route];
            }
        }
        for (int i = 1; i < size_; ++i) {
            for (int j = 1; j < size_; ++j) {
                if (i != j && together(i, j) > 1e-6) neighbours_[i].push_back(j);
            }
        }
    }

    std::vector<Rank1Proposal> run(const Deadline& deadline) {
        for (int customer = 1; customer < size_ && !deadline.passed(); ++customer) {
            if (visits_[customer].empty()) continue;
            propose({customer}, kPatterns[0], gain(customer, 1, 2));
            try_triples(customer);
            for (std::size_t pattern = 2; pattern < kPatterns.size(); ++pattern) {
                if (std::ssize(kPatterns[pattern].numerators) <= request_.max_rows)
                    search(customer, kPatterns[pattern]);
            }
        }
        return select();
    }

private:
    struct Visit {
        int route;
        int times;
        double value;
    };

    double together(int i, int j) const { return together_[std::size_t(i) * size_ + j]; }

    void shift(int customer, int numerator) {
        for (const Visit& visit : visits_[customer]) sum_[visit.route] += numerator * visit.times;
    }

    // By how much the left-hand side grows if the customer joins those in `sum_`.
    double gain(int customer, int numerator, int denominator) const {
        const auto whole = [=](unsigned sum) { return denominator == 2 ? sum / 2 : sum / 3; };
        double total = 0;
        for (const Visit& visit : visits_[customer]) {
            const int sum = sum_[visit.route];
            total += visit.value * (whole(sum + numerator * visit.times) - whole(sum));
        }
        return total;
    }

    void try_triples(int i) {
        const double alone = gain(i, 1, 2);
        shift(i, 1);
        for (const int j : neighbours_[i]) {
            if (j < i) continue;
            const double pair = alone + gain(j, 1, 2);
            shift(j, 1);
            for (int k = i + 1; k < size_; ++k) {
                const bool seen_as_j = k <= j && together(i, k) > 1e-6;
                if (seen_as_j ||
                    together(i, j) + together(i, k) + together(j, k) < 1 + request_.min_violation)
                    continue;
                propose({i, j, k}, kPatterns[1], pair + gain(k, 1, 2));
            }
            shift(j, -1);
        }
        shift(i, -1);
    }

    // Starts from the customer and those it shares about half its routes with, then swaps members.
    void search(int seed, const Pattern& pattern) {
        const auto& numerators = pattern.numerators;
        const std::size_t rows = numerators.size();
        if (neighbours_[seed].size() + 1 < rows) return;
        std::vector<int> set = neighbours_[seed];
        std::ranges::stable_sort(set, {},
                                 [&](int j) { return std::abs(together(seed, j) - 0.45); });
        set.insert(set.begin(), seed);
        set.resize(rows);
        double total = 0;
        for (std::size_t k = 0; k < rows; ++k) {
            total += gain(set[k], numerators[k], pattern.denominator);
            shift(set[k], numerators[k]);
        }
        for (std::size_t k = rows - 1, unchanged = 0; unchanged < rows; k = (k + rows - 1) % rows) {
            shift(set[k], -numerators[k]);
            double best = gain(set[k], numerators[k], pattern.denominator);
            total -= best;
            ++unchanged;
            for (int other = 1; other < size_; ++other) {
                double shared = 0;
                for (std::size_t m = 0; m < rows; ++m)
                    shared += m == k ? 0 : together(set[m], other);
                if (shared <= best || std::ranges::count(set, other) > 0) continue;
                const double value = gain(other, numerators[k], pattern.denominator);
                if (value > best + 1e-6) best = value, set[k] = other, unchanged = 1;
            }
            total += best;
            shift(set[k], numerators[k]);
        }
        for (std::size_t k = 0; k < rows; ++k) shift(set[k], -numerators[k]);
        propose(set, pattern, total);
    }

    void propose(const std::vector<int>& customers, const Pattern& pattern, double left_hand_side) {
        const double violation = left_hand_side - pattern.right_hand_side();
        if (violation < request_.min_violation) return;
        found_.push_back({violation, customers, pattern.numerators, pattern.denominator, {}});
    }

    // Prefers cuts that are violated much and burden the pricer little, spread over the customers.
    std::vector<Rank1Proposal> select() {
        const auto by_violation = [](const Rank1Proposal& cut) { return -cut.violation; };
        std::ranges::stable_sort(found_, {}, by_violation);
        found_.resize(std::min<std::size_t>(found_.size(), 30 * request_.max_cuts));
        for (Rank1Proposal& cut : found_) cut.memory = min_memory(cut);
        std::ranges::stable_sort(found_, {}, [](const Rank1Proposal& cut) {
            return -cut.violation / (10.0 + double(cut.memory.size() + 2 * cut.customers.size()));
        });
        std::vector<int> uses(size_);
        std::set<std::vector<int>> taken;
        std::vector<Rank1Proposal> chosen;
        for (Rank1Proposal& cut : found_) {
            if (std::ssize(chosen) == request_.max_cuts) break;
            if (std::ranges::any_of(cut.customers,
                                    [&](int c) { return uses[c] >= request_.max_per_customer; }))
                continue;
            std::vector<int> key = cut.customers;
            std::ranges::sort(key);
            if (!taken.insert(key).second) continue;
            for (const int customer : cut.customers) ++uses[customer];
            chosen.push_back(std::move(cut));
        }
        return chosen;
    }

    // The customers between the visits that make up each route's coefficient.
    std::vector<int> min_memory(const Rank1Proposal& cut) {
        std::vector<int> numerator(size_), memory;
        std::vector<char> remembered(size_);
        for (std::size_t k = 0; k < cut.customers.size(); ++k) {
            numerator[cut.customers[k]] = cut.numerators[k];
            shift(cut.customers[k], cut.numerators[k]);
        }
        for (int route = 0; route < routes_.size(); ++route) {
            const auto customers = routes_[route];
            int sum = std::exchange(sum_[route], 0);
            if (sum < cut.denominator) continue;
            // With numerator to spare, the first or the last visit may be left out.
            std::size_t begin = 0, end = customers.size();
            const auto next_member = [&](std::size_t at, int step) {
                do at += step;
                while (at < customers.size() && numerator[customers[at]] == 0);
                return at;
            };
            while (numerator[customers[begin]] == 0) ++begin;
            while (numerator[customers[end - 1]] == 0) --end;
            for (int spare = sum % cut.denominator; spare > 0;) {
                const int first = numerator[customers[begin]], last = numerator[customers[end - 1]];
                const std::size_t saves_first = first <= spare ? next_member(begin, 1) - begin : 0;
                const std::size_t saves_last =
                    last <= spare ? end - 1 - next_member(end - 1, -1) : 0;
                if (saves_first == 0 && saves_last == 0) break;
                saves_first > saves_last ? (begin += saves_first, spare -= first)
                                         : (end -= saves_last, spare -= last);
            }
            sum = 0;
            for (const int customer : customers.subspan(begin, end - begin)) {
                sum = (sum + numerator[customer]) % cut.denominator;
                if (sum > 0 && numerator[customer] == 0 && !std::exchange(remembered[customer], 1))
                    memory.push_back(customer);
            }
        }
        return memory;
    }

    const Sequences& routes_;
    const Rank1Request& request_;
    int size_;
    std::vector<std::vector<Visit>> visits_;  // by customer, on fractional routes
    std::vector<double> together_;
    std::vector<std::vector<int>> neighbours_;
    std::vector<int> sum_;  // by route: the numerators of the customers in hand
    std::vector<Rank1Proposal> found_;
};

}  // namespace

std::vector<Rank1Proposal> violated_rank1_cuts(const Sequences& routes,
                                               std::span<const double> values,
                                               const Rank1Request& request,
                                               const Deadline& deadline) {
    return Separator(routes, values, request).run(deadline);
}

}  // namespace evrp
