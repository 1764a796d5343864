#include <throng/agents/population.hpp>

namespace throng::detail {

PopulationCore::PopulationCore(Simulation& simulation, const std::string& name,
                               const AgentLayout& layout)
    : Enrolled(simulation), simulation_(&simulation), store_(simulation, name, layout.columns()) {}

}  // namespace throng::detail
