#pragma once

#include <throng/agents/step.hpp>

namespace throng {

/// The Step of one link in see() over a DynamicGraph, through which the rule may drop that link.
class LinkStep : public Step {
 public:
  /// Passes make one for each link that they ask about.
  THRONG_FUNCTION LinkStep(const detail::PassClock& clock, Id id) : Step(clock, id) {}

  /// Drops the link when the pass ends, whatever its other end says. The terms that the rule
  /// returns for it still count.
  THRONG_FUNCTION void drop() { dropped_ = 1; }
  /// Whether drop() has been called.
  THRONG_FUNCTION bool is_dropped() const { return dropped_ != 0; }

 private:
  Index dropped_ = 0;
};

}  // namespace throng
