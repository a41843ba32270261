// A filter over the labels of one vertex, which finds those that may dominate or join a probe.
//
// Keys are rounded to floats so that eight are compared at once. Rounding keeps the order "at
// most", so the filter never misses a label; the caller confirms each find in doubles.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <vector>

#include "pricing/ng_sets.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define EVRP_AVX2 1
#endif

namespace evrp {

// Key 0 is the cost. Lower is better in every key.
template <int kKeys>
class LabelIndex {
public:
    using Keys = std::array<float, kKeys>;

    void clear() {
        blocks_.clear();
        min_cost_.clear();
        first_bucket_.clear();
        size_ = 0;
    }

    // The filter is sharpest if buckets come in ascending order.
    void append(const Keys& keys, NgMemory memory, int bucket) {
        const int lane = size_++ % kLanes;
        if (lane == 0) {
            blocks_.emplace_back().keys[0].fill(std::numeric_limits<float>::quiet_NaN());
            min_cost_.push_back(min_cost_.empty() ? keys[0] : min_cost_.back());
            first_bucket_.push_back(std::max(bucket, size_ > 1 ? first_bucket_.back() : 0));
        }
        for (auto at = first_bucket_.rbegin(); at != first_bucket_.rend() && *at > bucket; ++at)
            *at = bucket;
        for (int key = 0; key < kKeys; ++key) blocks_.back().keys[key][lane] = keys[key];
        blocks_.back().memory[lane] = memory;
        min_cost_.back() = std::min(min_cost_.back(), keys[0]);
    }

    int num_blocks() const { return static_cast<int>(blocks_.size()); }
    int block_of_next() const { return size_ / kLanes; }

    // How many blocks it takes to hold every label up to this bucket.
    int blocks_up_to(int bucket) const {
        return static_cast<int>(std::ranges::upper_bound(first_bucket_, bucket) -
                                first_bucket_.begin());
    }

    // Calls `stop_at(label)` on those of the blocks [begin, end) that have no key above `limits`
    // and no bit of `forbidden`, until it returns true. It may lower the limits meanwhile.
    template <class StopAt>
    bool any(const Keys& limits, NgMemory forbidden, int begin, int end, bool vectorised,
             StopAt&& stop_at) const {
        // Late labels have collected the most dual value, so they are tried first.
        for (int block = end; block > begin;) {
            unsigned lanes = 0;
#ifdef EVRP_AVX2
            if (vectorised) lanes = next_avx2(limits, forbidden, begin, block);
#endif
            if (!vectorised) lanes = next_plain(limits, forbidden, begin, block);
            for (; lanes != 0; lanes &= lanes - 1) {
                if (stop_at(block * kLanes + std::countr_zero(lanes))) return true;
            }
        }
        return false;
    }

    static bool can_vectorise() {
#ifdef EVRP_AVX2
        return __builtin_cpu_supports("avx2");
#else
        return false;
#endif
    }

private:
    static constexpr int kLanes = 8;

    struct alignas(32) Block {
        std::array<std::array<float, kLanes>, kKeys> keys;  // an empty lane costs NaN
        std::array<NgMemory, kLanes> memory;
    };

    // Steps `block` down to the next one with a find, and returns its lanes.
    unsigned next_plain(const Keys& limits, NgMemory forbidden, int begin, int& block) const {
        while (block > begin && min_cost_[block - 1] <= limits[0]) {
            const Block& b = blocks_[--block];
            unsigned lanes = 0;
            for (int lane = 0; lane < kLanes; ++lane) {
                bool passes = (b.memory[lane] & forbidden) == 0;
                for (int key = 0; key < kKeys; ++key) passes &= b.keys[key][lane] <= limits[key];
                lanes |= unsigned{passes} << lane;
            }
            if (lanes != 0) return lanes;
        }
        block = begin;
        return 0;
    }

#ifdef EVRP_AVX2
    __attribute__((target("avx2"))) unsigned next_avx2(const Keys& limits, NgMemory forbidden,
                                                       int begin, int& block) const {
        __m256 limit[kKeys];
        for (int key = 0; key < kKeys; ++key) limit[key] = _mm256_set1_ps(limits[key]);
        const __m256i bits = _mm256_set1_epi32(static_cast<int>(forbidden));
        for (int at = block - 1; at >= begin && min_cost_[at] <= limits[0]; --at) {
            const Block& b = blocks_[at];
            const auto memory = _mm256_load_si256(reinterpret_cast<const __m256i*>(&b.memory));
            __m256 passes = _mm256_castsi256_ps(
                _mm256_cmpeq_epi32(_mm256_and_si256(memory, bits), _mm256_setzero_si256()));
            for (int key = 0; key < kKeys; ++key) {
                const __m256 keys = _mm256_load_ps(b.keys[key].data());
                passes = _mm256_and_ps(passes, _mm256_cmp_ps(keys, limit[key], _CMP_LE_OQ));
            }
            if (const int lanes = _mm256_movemask_ps(passes)) {
                block = at;
                return static_cast<unsigned>(lanes);
            }
        }
        block = begin;
        return 0;
    }
#endif

    std::vector<Block> blocks_;
    std::vector<float> min_cost_;    // over this block and all before it
    std::vector<int> first_bucket_;  // over this block and all after it
    int size_ = 0;
};

}  // namespace evrp
