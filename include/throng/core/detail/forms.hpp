#pragma once

namespace throng::detail {

/// Whether a kernel's special form is taken where it is possible.
enum class Form { automatic, never, always };

/// The special forms of kernels, for the tests and benchmarks that ask for each. No result depends
/// on them. The architecture page says what each gains.
struct Forms {
  /// see() on a CPU deals each lane its own candidates.
  Form sieve = Form::automatic;
  /// It meets each pair or link once, for a rule whose terms are symmetric or antisymmetric.
  Form once = Form::automatic;
  /// see() over links lets the agents that a rule sees push along theirs, and on a CPU takes the
  /// links of several seers side by side.
  Form push = Form::automatic, link_lanes = Form::automatic;
  /// A space on a CPU keeps its structure and the candidates while agents move little.
  Form kept = Form::automatic;
  /// Sight::move lets cells offer themselves, or agents contest them, and not rank them.
  Form offers = Form::automatic, contest = Form::automatic;
  /// Push on a CPU gives each run of claimants a range of resources.
  Form owned_ranges = Form::automatic;
  /// A stencil on a CPU takes rows of cells, unrolls a reach of 1, and takes other reaches in
  /// blocks.
  Form stencil_rows = Form::automatic, unrolled_stencil = Form::automatic,
       stencil_blocks = Form::automatic;
  /// The grid is built by copying each agent straight to its place.
  Form scatter = Form::automatic;
  /// Compaction on a CPU lists a batch of elements without a branch.
  Form batches = Form::automatic;
  /// A GPU sorts few keys in one launch.
  Form few_keys = Form::automatic;
};

/// `usually` says what is automatic.
constexpr bool takes(Form form, bool usually = true) {
  return form == Form::automatic ? usually : form == Form::always;
}

}  // namespace throng::detail
