// Pieces of work that share nothing they write.
#pragma once

#include <functional>

namespace evrp {

using Work = std::function<bool()>;

// Returns whether both ran to the end. Without `parallel`, one follows the other.
bool run_both(bool parallel, const Work& first, const Work& second);

// Calls `visit` on the even vertices beside the odd ones, until it returns false.
bool for_each_vertex(bool parallel, int num_vertices, const std::function<bool(int)>& visit);

}  // namespace evrp
