// The kernels' view of a Budget.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace evrp {

class Deadline {
public:
    // `flag` is set from Python while a kernel runs; a stale read only delays the stop.
    Deadline(double seconds, const volatile std::uint8_t* flag)
        : end_(Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                  std::chrono::duration<double>(std::min(seconds, kForever)))),
          flag_(flag) {}

    bool passed() const { return *flag_ != 0 || Clock::now() >= end_; }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr double kForever = 1e9;
    Clock::time_point end_;
    const volatile std::uint8_t* flag_;
};

}  // namespace evrp
