#include <throng/core/simulation.hpp>

namespace throng {

RandomStream Simulation::next_stream() { return RandomStream(seed_).split(step_).split(passes_++); }

RandomStream Simulation::timeless_stream() const { return RandomStream(seed_).split(UINT64_MAX); }

}  // namespace throng
