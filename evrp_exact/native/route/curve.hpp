// A piecewise linear function that never falls: the most of something that can be had by each time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace evrp {

struct Point {
    double x;
    double y;
};

// On the line through `a` and `b`. It starts from the nearer one, as the other may be very far.
template <double Point::* kGiven, double Point::* kSought>
double on_line(const Point& a, const Point& b, double value) {
    if (a.*kGiven == b.*kGiven) return b.*kSought;
    const Point& near = std::abs(value - a.*kGiven) <= std::abs(value - b.*kGiven) ? a : b;
    const double slope = (b.*kSought - a.*kSought) / (b.*kGiven - a.*kGiven);
    return near.*kSought + (value - near.*kGiven) * slope;
}

// It begins at its first point, and is constant after its last.
class Curve {
public:
    Curve() = default;
    explicit Curve(Point only) : local_{only}, size_(1) {}
    explicit Curve(std::span<const Point> points) { assign(points); }
    Curve(const Curve& other) { *this = other; }
    Curve(Curve&& other) noexcept { *this = std::move(other); }
    Curve& operator=(Curve&& other) noexcept {
        local_ = other.local_, size_ = std::exchange(other.size_, 0),
        heap_ = std::move(other.heap_);
        return *this;
    }
    Curve& operator=(const Curve& other) {
        if (this == &other) return *this;
        if (other.heap_) return assign(other.points()), *this;
        local_ = other.local_, size_ = other.size_, heap_.reset();
        return *this;
    }

    void assign(std::span<const Point> points) {
        if (points.size() <= kLocal) {
            heap_.reset();
        } else if (points.size() > size_) {
            heap_ = std::make_unique_for_overwrite<Point[]>(points.size());
        }
        size_ = points.size();
        std::ranges::copy(points, data());
    }

    std::span<const Point> points() const { return {heap_ ? heap_.get() : local_.data(), size_}; }
    std::span<Point> points() { return {data(), size_}; }
    const Point& front() const { return points().front(); }
    const Point& back() const { return points().back(); }

    void shift(double dx, double dy) {
        for (Point& point : points()) point.x += dx, point.y += dy;
    }

    // Each of the four cuts off one side. Those that can leave nothing return whether they did not.
    bool end_by(double x) { return front().x <= x && (cut_after<&Point::x, &Point::y>(x), true); }
    void begin_at(double x) { cut_before<&Point::x, &Point::y>(x); }
    bool keep_above(double y) {
        return back().y >= y && (cut_before<&Point::y, &Point::x>(y), true);
    }
    void cap_at(double y) {
        if (front().y >= y) return void(*this = Curve({front().x, y}));
        cut_after<&Point::y, &Point::x>(y);
    }

private:
    // Most curves are short, and labeling copies them all the time.
    static constexpr std::size_t kLocal = 5;

    Point* data() { return heap_ ? heap_.get() : local_.data(); }

    template <double Point::* kAxis, double Point::* kOther>
    void cut_after(double value) {
        Point* points = data();
        std::size_t kept = size_;
        while (points[kept - 1].*kAxis > value) --kept;
        if (kept < size_ && points[kept - 1].*kAxis < value) {
            points[kept].*kOther = on_line<kAxis, kOther>(points[kept - 1], points[kept], value);
            points[kept++].*kAxis = value;
        }
        size_ = kept;
    }

    template <double Point::* kAxis, double Point::* kOther>
    void cut_before(double value) {
        Point* points = data();
        if (points[0].*kAxis >= value) return;
        std::size_t first = 0;
        while (first + 1 < size_ && points[first + 1].*kAxis <= value) ++first;
        if (first + 1 < size_)
            points[first].*kOther = on_line<kAxis, kOther>(points[first], points[first + 1], value);
        points[first].*kAxis = value;
        if (first > 0) std::copy(points + first, points + size_, points);
        size_ -= first;
    }

    std::array<Point, kLocal> local_;
    std::size_t size_ = 0;
    std::unique_ptr<Point[]> heap_;
};

// Reads a curve along one axis, in constant time if each value is near the last one. Beyond either
// end it gives that end.
template <double Point::* kGiven, double Point::* kSought>
class Cursor {
public:
    explicit Cursor(const Curve& curve) : points_(curve.points()) {}

    double operator()(double value) {
        while (at_ > 0 && points_[at_ - 1].*kGiven >= value) --at_;
        while (at_ < points_.size() && points_[at_].*kGiven < value) ++at_;
        if (at_ == points_.size()) return points_.back().*kSought;
        if (at_ == 0) return points_.front().*kSought;
        return on_line<kGiven, kSought>(points_[at_ - 1], points_[at_], value);
    }

private:
    std::span<const Point> points_;
    std::size_t at_ = 0;  // the first point that is not before the last value
};

using ValueAt = Cursor<&Point::x, &Point::y>;
using TimeOf = Cursor<&Point::y, &Point::x>;

// Makes a curve of the highest value so far along a line that may also fall.
class Envelope {
public:
    Envelope() : points_(scratch()) { points_.clear(); }

    void add(Point point) {
        if (points_.empty()) {
            points_.push_back(point);
        } else if (const double top = points_.back().y; point.y > top) {
            point.x = std::max(point.x, last_.x);
            if (last_.x > points_.back().x)
                append(
                    {std::clamp(on_line<&Point::y, &Point::x>(last_, point, top), last_.x, point.x),
                     top});
            append(point);
        }
        last_ = point;
    }

    void write_to(Curve& curve) const { curve.assign(points_); }

private:
    // So only one envelope of a thread may be under construction.
    static std::vector<Point>& scratch() {
        thread_local std::vector<Point> points;
        return points;
    }

    // Without the allowance, rounding errors would pile up points that lie on one line.
    void append(Point point) {
        constexpr double kRounding = 2e-15;
        if (points_.size() > 1) {
            const Point &first = points_.end()[-2], &middle = points_.back();
            const double width = point.x - first.x, height = point.y - first.y;
            const double off = (middle.x - first.x) * height - (middle.y - first.y) * width;
            if (std::abs(off) <=
                kRounding * (std::abs(middle.x) * height + std::abs(middle.y) * width))
                points_.pop_back();
        }
        points_.push_back(point);
    }

    std::vector<Point>& points_;
    Point last_{};
};

}  // namespace evrp
