#include <throng/core/detail/profile.hpp>

#include <algorithm>

namespace throng::detail {

namespace {

/// The callbacks of Kokkos Tools take no pointer.
Profile* recording = nullptr;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void listen_to_kernels(Kokkos::Tools::beginFunction begin, Kokkos::Tools::endFunction end) {
  namespace tools = Kokkos::Tools::Experimental;
  tools::set_begin_parallel_for_callback(begin);
  tools::set_begin_parallel_reduce_callback(begin);
  tools::set_end_parallel_for_callback(end);
  tools::set_end_parallel_reduce_callback(end);
}

}  // namespace

PassTimes& Profile::named(std::string_view name) {
  const auto found = passes_.find(name);
  return found != passes_.end() ? found->second : passes_[std::string(name)] = {std::string(name)};
}

void Profile::begin_kernel(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  Profile& profile = *recording;
  // "throng::sight::offer" belongs to "throng::sight". Kokkos itself only clears and copies for us.
  const std::string_view text = label,
                         owner = text.starts_with("Kokkos::")
                                     ? "throng::memory"
                                     : text.substr(0, text.find("::", text.find("::") + 2));
  profile.running_ = profile.open_ != nullptr ? profile.open_ : &profile.named(owner);
  auto& kernels = profile.running_->kernels;
  const auto found = kernels.find(text);
  profile.kernel_ = found != kernels.end() ? &found->second : &kernels[label];
  profile.launched_ = Clock::now();
}

void Profile::end_kernel(std::uint64_t /*id*/) {
  const double seconds = seconds_since(recording->launched_);
  *recording->kernel_ += seconds;
  if (recording->open_ == nullptr) recording->running_->seconds += seconds;
}

void Profile::record(const Executor& executor, const std::function<void()>& work) {
  const auto attach = [&](Profile* profile) {
    executor.launcher().profile = recording = profile;
    listen_to_kernels(profile != nullptr ? begin_kernel : nullptr,
                      profile != nullptr ? end_kernel : nullptr);
  };
  const auto start = Clock::now();
  attach(this);
  try {
    work();
  } catch (...) {
    attach(nullptr);
    throw;
  }
  attach(nullptr);
  seconds_ += seconds_since(start);
}

std::vector<PassTimes> Profile::passes() const {
  std::vector<PassTimes> all;
  all.reserve(passes_.size());
  for (const auto& [name, pass] : passes_) all.push_back(pass);
  std::stable_sort(all.begin(), all.end(),
                   [](const PassTimes& a, const PassTimes& b) { return a.seconds > b.seconds; });
  return all;
}

void ProfiledPass::open(Profile& profile, std::string_view rule, Index elements) {
  if (profile.open_ != nullptr) return;
  profile_ = &profile;
  profile.open_ = &profile.named(rule);
  profile.open_->elements += elements;
  profile.opened_ = Profile::Clock::now();
}

void ProfiledPass::note_pairs(std::int64_t candidates, std::int64_t neighbours) const {
  if (profile_ == nullptr) return;
  profile_->open_->candidates += candidates;
  profile_->open_->neighbours += neighbours;
}

void ProfiledPass::close() {
  std::exchange(profile_->open_, nullptr)->seconds += seconds_since(profile_->opened_);
}

}  // namespace throng::detail
