#include "pricing/open_shipments.hpp"

#include <bit>
#include <queue>
#include <unordered_map>

namespace evrp {
namespace {

constexpr int kMaxTrials = 200;  // of a search for an order of deliveries, which then says yes

std::uint64_t key_of(int first, int second) { return std::uint64_t(first) << 32 | second; }

// The deliveries of the shipments on board, those that close first in front.
using Due = std::vector<int>;

struct HashOfDue {
    std::size_t operator()(const Due& due) const {
        std::uint64_t hash = 0;
        for (const int delivery : due) hash = std::rotl((hash + delivery) * 0x9E3779B97F4A7C15, 29);
        return hash;
    }
};

// False if a vehicle that leaves the node at this time cannot make the deliveries and get home in
// time, whatever their order.
bool may_deliver(const Pairing& p, int node, double time, std::span<int> due, int& trials) {
    const double* least_time = &p.least_time[node * p.num_nodes];
    const auto is_late = [&](int at) { return time + least_time[at] > p.customers[at].closes; };
    if (is_late(kDepot) || std::ranges::any_of(due, is_late)) return false;
    for (int& delivery : due) {
        if (++trials > kMaxTrials) return true;
        const Stop& stop = p.customers[delivery];
        const double leaves = std::max(time + least_time[delivery], stop.opens) + stop.service;
        std::swap(delivery, due.front());
        const bool works = may_deliver(p, due.front(), leaves, due.subspan(1), trials);
        std::swap(delivery, due.front());
        if (works) return true;
    }
    return due.empty();
}

// Dijkstra's method finds the copies that can be reached in time, and then, from the sink, those
// that lead home.
class Expansion {
public:
    Expansion(const Graph& graph, const Pairing& pairing, const Deadline& deadline)
        : graph_(graph), p_(pairing), deadline_(deadline) {}

    std::optional<PairedGraph> run() {
        copy_of(kSource, {}), copy_of(kSink, {});
        copies_[kSource].earliest = stop_of(kSource).opens;
        queue_.emplace(-copies_[kSource].earliest, kSource);
        const auto settle = [&](int copy, double key) {
            if (-key == copies_[copy].earliest) leave(copy);
        };
        if (!drain(settle) || !find_latest()) return std::nullopt;
        return collect();
    }

private:
    struct Copy {
        int vertex;
        const Due* due;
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

    double aboard(const Due& due) const {
        double total = 0;
        for (const int delivery : due) total -= p_.customers[delivery].amount;
        return total;
    }

    // Returns whether it ran to the end.
    bool drain(auto&& take) {
        for (int turn = 0; !queue_.empty(); ++turn) {
            if (links_.size() + 4 * copies_.size() > p_.max_size ||
                (turn % 64 == 0 && deadline_.passed()))
                return false;
            const auto [key, copy] = queue_.top();
            queue_.pop();
            take(copy, key);
        }
        return true;
    }

    int copy_of(int vertex, const Due& due) {
        const auto& [set, number] = *sets_.try_emplace(due, std::ssize(sets_)).first;
        const auto [known, is_new] =
            numbers_.try_emplace(key_of(number, vertex), std::ssize(copies_));
        if (is_new) copies_.push_back({vertex, &set});
        return known->second;
    }

    // Changes what is due by a visit to the vertex. Returns whether that can come next.
    bool visit(Due& due, int vertex) const {
        const Vertex& at = graph_.vertices[vertex];
        if (vertex == kSink) return due.empty();
        if (!at.serves || !p_.is_paired[at.customer]) return true;
        if (!at.stop.is_pickup) return std::erase(due, at.customer) > 0;
        const auto order = [&](int delivery) {
            return std::pair(p_.customers[delivery].closes, delivery);
        };
        const auto place = std::ranges::lower_bound(due, order(at.stop.partner), {}, order);
        if (place != due.end() && *place == at.stop.partner) return false;
        due.insert(place, at.stop.partner);
        return aboard(due) <= p_.capacity;
    }

    void leave(int copy) {
        const Copy from = copies_[copy];
        const double ready = from.earliest + stop_of(copy).service;
        int head = kNone;
        for (const GraphArc& arc :
             std::ranges::equal_range(graph_.arcs, from.vertex, {}, &GraphArc::tail)) {
            const Stop& stop = graph_.vertices[arc.head].stop;
            const double start = std::max(ready + arc.leg.time, stop.opens);
            if (start > stop.closes) continue;
            if (head == kNone || copies_[head].vertex != arc.head) {
                int trials = 0;
                if (!visit(due_ = *from.due, arc.head) ||
                    !may_deliver(p_, p_.node[arc.head], start + stop.service, due_, trials))
                    continue;
                head = copy_of(arc.head, due_);
            }
            links_.push_back({int(&arc - graph_.arcs.data()), copy, head});
            if (start >= copies_[head].earliest) continue;
            copies_[head].earliest = start;
            queue_.emplace(-start, head);
        }
    }

    bool find_latest() {
        std::vector<Link> into = links_;
        std::ranges::sort(into, {}, &Link::head);
        queue_.emplace(copies_[kSink].latest = stop_of(kSink).closes, kSink);
        return drain([&](int copy, double latest) {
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
            paired.aboard.push_back(aboard(*copy.due));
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
    const Deadline& deadline_;
    std::unordered_map<Due, int, HashOfDue> sets_;
    Due due_;
    std::vector<Copy> copies_;
    std::unordered_map<std::uint64_t, int> numbers_;
    std::vector<Link> links_;
    std::priority_queue<std::pair<double, int>> queue_;
};

}  // namespace

std::optional<PairedGraph> with_open_shipments(const Graph& graph, const Pairing& pairing,
                                               const Deadline& deadline) {
    return Expansion(graph, pairing, deadline).run();
}

}  // namespace evrp
