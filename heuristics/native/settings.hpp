// The switches of settings.py that the inner loop reads.
#pragma once

#include <algorithm>
#include <set>
#include <string>

namespace evrp::alns {

class Settings {
public:
    explicit Settings(std::set<std::string> enabled) : enabled_(std::move(enabled)) {}

    bool has(const std::string& name) const { return enabled_.contains(name); }

private:
    std::set<std::string> enabled_;
};

}  // namespace evrp::alns
