#include "pricing/open_shipments.hpp"

#include <map>
#include <numeric>
#include <queue>
#include <unordered_map>

namespace evrp {
namespace {

constexpr int kEmpty = 0;

struct GaveUp {};

std::uint64_t key_of(int first, int second) { return std::uint64_t(first) << 32 | second; }

// Sets of shipments, by number. Each is listed as the deliveries that are due.
class OpenSets {
public:
    OpenSets(const Pairing& pairing, const Deadline& deadline) : p_(pairing), deadline_(deadline) {
        number_of({});
    }

    const std::vector<int>& due(int set) const { return *due_[set]; }
    bool has(int set, int delivery) const { return std::ranges::binary_search(due(set), delivery); }

    double aboard(int set) const {
        double total = 0;
        for (const int delivery : due(set)) total -= p_.customers[delivery].amount;
        return total;
    }

    // With this delivery if the set lacks it, and otherwise without.
    int toggled(int set, int delivery) {
        const auto [known, is_new] = toggled_.try_emplace(key_of(set, delivery));
        if (!is_new) return known->second;
        std::vector<int> members = due(set);
        if (!std::erase(members, delivery))
            members.insert(std::ranges::upper_bound(members, delivery), delivery);
        return known->second = number_of(std::move(members));
    }

    // Whether a vehicle that leaves the node at this time can reach each delivery on its own.
    bool reaches_each(int node, int set, double time) const {
        return std::ranges::all_of(due(set), [&](int delivery) {
            return time + least_time(node, delivery) <= p_.customers[delivery].closes;
        });
    }

    // After this time, no order of the deliveries keeps their windows and the depot's.
    double latest_departure(int node, int set) {
        if (set == kEmpty) return before(p_.customers[kDepot].closes, node, kDepot);
        double latest = -kInfinity;
        for (const int delivery : due(set))
            latest = std::max(latest, before(latest_start(delivery, set), node, delivery));
        return latest;
    }

    void check_size(std::size_t size) {
        if (size > p_.max_size || (++steps_ % 1024 == 0 && deadline_.passed())) throw GaveUp();
    }

private:
    double least_time(int origin, int target) const {
        return p_.least_time[origin * p_.num_nodes + target];
    }

    double before(double arrival, int origin, int target) const {
        const double time = least_time(origin, target);
        return time < kInfinity ? arrival - time : -kInfinity;
    }

    // Of a delivery that comes first in its set.
    double latest_start(int delivery, int set) {
        const auto known = latest_start_.find(key_of(set, delivery));
        if (known != latest_start_.end()) return known->second;
        check_size(latest_start_.size());
        const Stop& stop = p_.customers[delivery];
        const double start = std::min(
            stop.closes, latest_departure(delivery, toggled(set, delivery)) - stop.service);
        return latest_start_[key_of(set, delivery)] = start >= stop.opens ? start : -kInfinity;
    }

    int number_of(std::vector<int>&& members) {
        const auto [known, is_new] = numbers_.try_emplace(std::move(members), std::ssize(due_));
        if (is_new) due_.push_back(&known->first);
        return known->second;
    }

    const Pairing& p_;
    const Deadline& deadline_;
    std::map<std::vector<int>, int> numbers_;
    std::vector<const std::vector<int>*> due_;
    std::unordered_map<std::uint64_t, int> toggled_;
    std::unordered_map<std::uint64_t, double> latest_start_;
    std::size_t steps_ = 0;
};

// Dijkstra's method finds the copies that can be reached in time, and then, from the sink, those
// that lead home.
class Expansion {
public:
    Expansion(const Graph& graph, const Pairing& pairing, const Deadline& deadline)
        : graph_(graph), p_(pairing), sets_(pairing, deadline) {}

    PairedGraph run() {
        copy_of(kSource, kEmpty), copy_of(kSink, kEmpty);
        copies_[kSource].earliest = stop_of(kSource).opens;
        queue_.emplace(-copies_[kSource].earliest, kSource);
        drain([&](int copy, double key) {
            if (-key == copies_[copy].earliest) leave(copy);
        });
        find_latest();
        return collect();
    }

private:
    struct Copy {
        int vertex;
        int set;
        double deadline;  // for leaving it
        double earliest = kInfinity;
        double latest = -kInfinity;
    };
    struct Link {
        int arc;
        int tail;
        int head;
    };

    const Stop& stop_of(int copy) const { return graph_.vertices[copies_[copy].vertex].stop; }
    double duration(const Link& link) const {
        return stop_of(link.tail).service + graph_.arcs[link.arc].leg.time;
    }

    void drain(auto&& take) {
        while (!queue_.empty()) {
            const auto [key, copy] = queue_.top();
            queue_.pop();
            sets_.check_size(links_.size());
            take(copy, key);
        }
    }

    int copy_of(int vertex, int set) {
        const auto [known, is_new] = numbers_.try_emplace(key_of(set, vertex), std::ssize(copies_));
        if (is_new) {
            const bool fits = sets_.aboard(set) <= p_.capacity;
            const double deadline =
                fits ? sets_.latest_departure(p_.node[vertex], set) : -kInfinity;
            copies_.push_back({vertex, set, deadline});
        }
        return known->second;
    }

    // What is on board after the vertex, or kNone if it cannot come next.
    int set_after(int set, int vertex) {
        const Vertex& at = graph_.vertices[vertex];
        if (vertex == kSink) return set == kEmpty ? set : kNone;
        if (!at.serves || !p_.is_paired[at.customer]) return set;
        const int delivery = at.stop.is_pickup ? at.stop.partner : at.customer;
        return sets_.has(set, delivery) == at.stop.is_pickup ? kNone : sets_.toggled(set, delivery);
    }

    // A quick test, before a set is made.
    bool is_too_late(int set, int vertex, double leaves) const {
        const Vertex& at = graph_.vertices[vertex];
        const bool delivers = at.serves && at.stop.partner != kNone && !at.stop.is_pickup;
        return !delivers && !sets_.reaches_each(p_.node[vertex], set, leaves);
    }

    void leave(int copy) {
        const Copy from = copies_[copy];
        const double ready = from.earliest + stop_of(copy).service;
        for (const GraphArc& arc :
             std::ranges::equal_range(graph_.arcs, from.vertex, {}, &GraphArc::tail)) {
            const Stop& stop = graph_.vertices[arc.head].stop;
            const double start = std::max(ready + arc.leg.time, stop.opens);
            if (start > stop.closes || is_too_late(from.set, arc.head, start + stop.service))
                continue;
            const int set = set_after(from.set, arc.head);
            if (set == kNone) continue;
            const int head = copy_of(arc.head, set);
            if (start + stop.service > copies_[head].deadline) continue;
            links_.push_back({int(&arc - graph_.arcs.data()), copy, head});
            if (start >= copies_[head].earliest) continue;
            copies_[head].earliest = start;
            queue_.emplace(-start, head);
        }
    }

    void find_latest() {
        std::vector<Link> into = links_;
        std::ranges::sort(into, {}, &Link::head);
        queue_.emplace(copies_[kSink].latest = stop_of(kSink).closes, kSink);
        drain([&](int copy, double latest) {
            if (latest < copies_[copy].latest) return;
            for (const Link& link : std::ranges::equal_range(into, copy, {}, &Link::head)) {
                const double start = std::min(latest - duration(link), stop_of(link.tail).closes);
                Copy& tail = copies_[link.tail];
                if (start > tail.latest && start >= tail.earliest)
                    queue_.emplace(tail.latest = start, link.tail);
            }
        });
    }

    PairedGraph collect() const {
        PairedGraph paired;
        std::vector<int> number(copies_.size(), kNone);
        for (int k = 0; k < std::ssize(copies_); ++k) {
            const Copy& copy = copies_[k];
            if (k > kSink && copy.latest < copy.earliest) continue;
            number[k] = std::ssize(paired.vertex);
            paired.vertex.push_back(copy.vertex);
            paired.aboard.push_back(sets_.aboard(copy.set));
            paired.opens.push_back(k > kSink ? copy.earliest : stop_of(k).opens);
            paired.closes.push_back(k > kSink ? copy.latest : stop_of(k).closes);
        }
        for (const Link& link : links_) {
            if (number[link.tail] == kNone || number[link.head] == kNone ||
                copies_[link.tail].earliest > copies_[link.head].latest - duration(link))
                continue;
            paired.arc.push_back(link.arc);
            paired.tail.push_back(number[link.tail]);
            paired.head.push_back(number[link.head]);
        }
        return paired;
    }

    const Graph& graph_;
    const Pairing& p_;
    OpenSets sets_;
    std::vector<Copy> copies_;
    std::unordered_map<std::uint64_t, int> numbers_;
    std::vector<Link> links_;
    std::priority_queue<std::pair<double, int>> queue_;
};

}  // namespace

std::optional<PairedGraph> with_open_shipments(const Graph& graph, const Pairing& pairing,
                                               const Deadline& deadline) {
    try {
        return Expansion(graph, pairing, deadline).run();
    } catch (const GaveUp&) {
        return std::nullopt;
    }
}

}  // namespace evrp
