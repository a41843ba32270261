#include "route/pacing.hpp"

namespace evrp {
namespace {

// A suffix that no closing time holds begins at minus infinity.
double difference(double a, double b) { return a == b ? 0 : a - b; }

}  // namespace

PaceCosts::PaceCosts(double drag_cost, double driving_cost, double wage, double min_pace,
                     double max_pace)
    : drag(drag_cost), per_time(driving_cost + wage), wage(wage), fastest(min_pace) {
    const auto best_at = [&](double price) {
        return price > 0 ? std::clamp(std::cbrt(2 * drag / price), min_pace, max_pace) : max_pace;
    };
    best = best_at(per_time);
    slowest = std::max(best, best_at(driving_cost));
    least = surcharge(best);
}

Pacing::Pacing(const PaceCosts& costs, double first, double last)
    : few_{{{costs.fastest, first, 0, 0}, {costs.best, last, 0, 0}}}, size_(1 + (last > first)) {}

void Pacing::assign(std::span<const Piece> pieces) {
    size_ = pieces.size();
    many_.resize(size_ > kLocal ? size_ : 0);
    std::ranges::copy(pieces, this->pieces().begin());
}

void Pacing::drive(double distance) {
    for (Piece& piece : pieces()) {
        piece.time += distance * piece.pace;
        piece.distance += distance;
    }
}

void Pacing::stay(const PaceCosts& costs, const Stay& stay) {
    const auto own = pieces();
    const auto until = [&](std::size_t k) {
        return k + 1 < size_ ? own[k + 1].pace : costs.slowest;
    };
    const auto ends = [&](std::size_t k) { return own[k].time_at(until(k)); };
    // The piece from where it reaches a time that is not after its end.
    const auto reaching = [&](std::size_t k, double time) {
        const Piece& piece = own[k];
        if (piece.time >= time) return piece;
        const double pace = piece.pace + (time - piece.time) / piece.distance;
        return piece.from(std::min(pace, until(k)));
    };
    const auto pinned = [](double pace, double time, double cost) {
        return Piece{pace, time, cost, 0};
    };

    const std::size_t last = size_ - 1;
    if (ends(last) <= stay.opens) {
        const double waiting = costs.wage * (stay.opens - ends(last));
        const double cost = own[last].cost_at(costs, costs.slowest) + waiting;
        assign(std::array{pinned(costs.fastest, stay.opens, cost)});
    } else if (own[0].time < stay.opens || ends(last) > stay.closes) {
        thread_local std::vector<Piece> kept;
        kept.clear();
        std::size_t k = 0;
        while (ends(k) < stay.opens) ++k;
        Piece piece = reaching(k, stay.opens);
        if (own[0].time < stay.opens)
            kept.push_back(pinned(costs.fastest, stay.opens, piece.cost_at(costs, piece.pace)));
        for (;; piece = own[++k]) {
            if (piece.time < stay.closes) kept.push_back(piece);
            if (ends(k) >= stay.closes) {
                const Piece end = reaching(k, stay.closes);
                kept.push_back(pinned(kept.empty() ? costs.fastest : end.pace, stay.closes,
                                      end.cost_at(costs, end.pace)));
                break;
            }
            if (k == last) break;
        }
        assign(kept);
    }
    for (Piece& piece : pieces()) piece.time += stay.service;
}

double Pacing::least_cost(const PaceCosts& costs) const {
    auto piece = pieces().rbegin();
    while (piece->pace > costs.best) ++piece;
    return piece->cost_at(costs, costs.best);
}

void Pacing::side_by_side(const PaceCosts& costs, const Pacing& other, auto&& take) const {
    const auto own = pieces(), others = other.pieces();
    for (auto a = own.begin(), b = others.begin();;) {
        const double next_a = a + 1 < own.end() ? a[1].pace : kInfinity;
        const double next_b = b + 1 < others.end() ? b[1].pace : kInfinity;
        const double next = std::min(next_a, next_b);
        if (take(*a, *b, std::max(a->pace, b->pace), std::min(next, costs.slowest)) ||
            next == kInfinity)
            return;
        a += next_a == next, b += next_b == next;
    }
}

// At any price of time, the two differ most where this one stops being the earlier, or at no price.
double Pacing::excess_over(const PaceCosts& costs, const Pacing& other) const {
    double most = -kInfinity, late = 0;
    side_by_side(costs, other, [&](const Piece& a, const Piece& b, double from, double until) {
        const auto look_at = [&](double pace) {
            most = std::max(most, a.cost_at(costs, pace) - b.cost_at(costs, pace));
        };
        const double first = difference(a.time_at(from), b.time_at(from));
        if (late <= 0 && first > 0) look_at(from);
        late = difference(a.time_at(until), b.time_at(until));
        if (first <= 0 && late > 0) look_at(from + (until - from) * first / (first - late));
        return false;
    });
    const Piece &a = pieces().back(), &b = other.pieces().back();
    return std::max(most, a.cost_at(costs, costs.slowest) - b.cost_at(costs, costs.slowest) -
                              costs.wage * late);
}

double Pacing::joined(const PaceCosts& costs, const Pacing& suffix) const {
    double total = 0;
    side_by_side(costs, suffix, [&](const Piece& a, const Piece& b, double from, double until) {
        const double first = a.time_at(from) + b.time_at(from);
        const double late = a.time_at(until) + b.time_at(until);
        double pace = first >= 0 ? from : until;
        if (first < 0 && late > 0) pace = from + (until - from) * first / (first - late);
        if (late < 0 && until < costs.slowest) return false;
        total = a.cost_at(costs, pace) + b.cost_at(costs, pace);
        if (late < 0 && costs.wage > 0) total -= costs.wage * late;
        return late >= 0;
    });
    return total;
}

}  // namespace evrp
