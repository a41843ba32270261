// Branch and bound in which the days are routed apart, and a customer whose starts spread too far
// is held to the early or to the late side on all days (Subramanyam and Gounaris 2018).
#include "clusters/cluster_tours.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace evrp {
namespace {

class SpreadSearch {
public:
    SpreadSearch(const std::vector<ClusterOrders>& days, double spread, double below,
                 const Deadline& deadline)
        : days_(days), spread_(spread), below_(below) {
        std::map<int, int> numbers;
        for (const ClusterOrders& day : days) {
            searches_.push_back(TourSearch::of(*day.vehicle, day.customers, day.wage, deadline));
            members_.emplace_back();
            for (const int node : day.customers)
                members_.back().push_back(numbers.emplace(node, numbers.size()).first->second);
        }
        size_ = numbers.size();
    }

    std::optional<ClusterTours> run(double max_bytes) {
        const double bytes_per_node = 200 + 16.0 * size_ * (1 + days_.size());
        if (!add({std::vector<Interval>(size_), Tours(days_.size())})) return std::nullopt;
        while (!open_.empty() && open_.begin()->first.first < below_) {
            if (bytes_per_node * open_.size() > max_bytes) return std::nullopt;
            Node early = std::move(open_.extract(open_.begin()).mapped()), late = early;
            const auto [customer, starts] = widest(early);
            // Each side rules out one of the starts, however the middle is rounded.
            const double middle = (starts.earliest + starts.latest) / 2;
            early.limits[customer].latest =
                std::min(middle + spread_ / 2, std::nextafter(starts.latest, -kInfinity));
            late.limits[customer].earliest =
                std::max(middle - spread_ / 2, std::nextafter(starts.earliest, kInfinity));
            if (!add(std::move(early)) || !add(std::move(late))) return std::nullopt;
        }
        for (const auto& search : searches_)
            std::ranges::transform(best_.pruned, search->pruned, best_.pruned.begin(), std::plus());
        return best_;
    }

private:
    using Tours = std::vector<std::shared_ptr<const Tour>>;
    struct Node {
        std::vector<Interval> limits;  // by member
        Tours tours;                   // by day
    };

    double cost_of(const Node& node, std::size_t left_out) const {
        double total = 0;
        for (std::size_t day = 0; day < days_.size(); ++day) {
            if (day != left_out && node.tours[day])
                total += days_[day].weight * node.tours[day]->cost;
        }
        return total;
    }

    // Routes the days anew that break the node's limits. Returns false if the deadline has passed.
    bool add(Node node) {
        for (std::size_t day = 0; day < days_.size(); ++day) {
            limits_.clear();
            bool is_kept = node.tours[day] != nullptr;
            for (const int member : members_[day]) {
                limits_.push_back(node.limits[member]);
                is_kept =
                    is_kept && limits_.back().holds(node.tours[day]->starts[limits_.size() - 1]);
            }
            if (is_kept) continue;
            const double weight = days_[day].weight, others = cost_of(node, day);
            const double room = weight > 0 ? (below_ - others) / weight : kInfinity;
            auto tour = searches_[day]->run(limits_, room, weight == 0);
            if (!tour) return false;
            if (tour->visits.empty()) {
                if (best_.tours.empty() && tour->cost < kInfinity)
                    best_.cost =
                        std::min(best_.cost, std::max(below_, others + weight * tour->cost));
                return true;
            }
            node.tours[day] = std::make_shared<const Tour>(std::move(*tour));
        }
        const double cost = cost_of(node, days_.size());
        const Interval starts = widest(node).second;
        if (cost >= below_) {
            if (best_.tours.empty()) best_.cost = std::min(best_.cost, cost);
        } else if (starts.latest - starts.earliest <= spread_) {
            best_ = {below_ = cost, {}};
            for (const auto& tour : node.tours) best_.tours.push_back(tour->visits);
        } else {
            // Among equals the newest goes first, which dives towards tours.
            open_.emplace(std::pair(cost, --serial_), std::move(node));
        }
        return true;
    }

    // The member whose starts spread the most, and their range.
    std::pair<int, Interval> widest(const Node& node) const {
        std::vector<Interval> ranges(size_, {kInfinity, -kInfinity});
        for (std::size_t day = 0; day < days_.size(); ++day) {
            for (std::size_t k = 0; k < members_[day].size(); ++k) {
                const double start = node.tours[day]->starts[k];
                Interval& range = ranges[members_[day][k]];
                range = {std::min(range.earliest, start), std::max(range.latest, start)};
            }
        }
        const auto found = std::ranges::max_element(
            ranges, {}, [](const Interval& range) { return range.latest - range.earliest; });
        return {int(found - ranges.begin()), spread_ < kInfinity ? *found : Interval{0, 0}};
    }

    const std::vector<ClusterOrders>& days_;
    const double spread_;
    double below_;
    std::vector<std::unique_ptr<TourSearch>> searches_;
    std::vector<std::vector<int>> members_;  // by day: its customers' numbers in the cluster
    std::size_t size_;

    std::map<std::pair<double, std::int64_t>, Node> open_;
    std::int64_t serial_ = 0;
    std::vector<Interval> limits_;
    ClusterTours best_{kInfinity, {}};
};

}  // namespace

std::optional<ClusterTours> best_tours(const std::vector<ClusterOrders>& days, double spread,
                                       double below, double max_bytes, const Deadline& deadline) {
    for (const ClusterOrders& day : days) max_bytes -= TourSearch::bytes(day.customers.size());
    if (max_bytes < 0) return std::nullopt;
    SpreadSearch search(days, spread, below, deadline);
    return deadline.passed() ? std::nullopt : search.run(max_bytes);
}

}  // namespace evrp
