#include <throng/agents/population.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

PopulationCore::PopulationCore(Simulation& simulation, const std::string& name,
                               const AgentLayout& layout)
    : Enrolled(simulation), simulation_(&simulation), store_(simulation, name, layout.columns()) {}

RowIndex& PopulationCore::row_index() const {
  if (!row_index_) row_index_ = std::make_shared<RowIndex>(store_);
  return *row_index_;
}

void PopulationCore::refuse_axis(int axis, int components) const {
  throw InputError(fmt::format("this field of {} has the axes 0 to {}, and not {}", store_.name(),
                               components - 1, axis));
}

}  // namespace throng::detail
