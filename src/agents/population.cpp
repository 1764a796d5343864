#include <throng/agents/population.hpp>

namespace throng::detail {

PopulationCore::PopulationCore(Simulation& simulation, const std::string& name,
                               const AgentLayout& layout)
    : Enrolled(simulation), simulation_(&simulation), store_(simulation, name, layout.columns()) {}

RowIndex& PopulationCore::row_index() const {
  if (!row_index_) row_index_ = std::make_shared<RowIndex>(store_);
  return *row_index_;
}

}  // namespace throng::detail
