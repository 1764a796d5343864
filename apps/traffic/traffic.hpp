#pragma once

#include "driving.hpp"
#include "files.hpp"
#include "map.hpp"
#include "parameters.hpp"
#include "teleports.hpp"

#include <chrono>

namespace traffic {

THRONG_FUNCTION std::uint32_t distance_if_arrived(const Vehicle& me) {
  return me.lane == none ? me.odometer : 0;
}

class Traffic : public ModelWith<Parameters> {
 public:
  static constexpr About about{"traffic",
                               "Car following on the networks of Tan et al., or on SUMO's", 100000};

  explicit Traffic(const Setup& setup) : ModelWith(setup) {
    resolver_.prepare<Merges>(0, 0);
    declare_accesses();
    const auto trips =
        given.is_ring() ? given.vehicles : static_cast<Index>(scenario_.demand.trips.size());
    if (given.teleport > 0) steps_stood_.resize(trips);
    if (input()) {
      load(input(), trips, scenario_, tables_, fleet_);
    } else if (given.is_ring()) {
      fleet_.line_up(trips);
    } else {
      fleet_.place(placements_in(scenario_.demand, tables_, lane_choices_), trips, scenario_,
                   tables_);
    }
    if (!given.is_ring()) fleet_.queue(scenario_.demand, tables_, lane_choices_);
  }

  void step() override {
    const auto start = std::chrono::steady_clock::now();
    depart();
    totals_.updates += fleet_.vehicles.size();
    timed_updates_ += fleet_.vehicles.size();
    updater_.update(fleet_.vehicles,
                    Drive{roads(), static_cast<float>(given.dt), given.limit_factor});
    if (cross() && !given.is_ring()) retire();
    if (given.teleport > 0) teleport();
    watch_for_gridlock();
    stepping_ += std::chrono::steady_clock::now() - start;
  }

  bool finished() const override {
    return totals_.gridlocked > 0 || agents() + fleet_.sources.size() == 0;
  }

  bool runs_until_finished() const override { return given.is_file(); }

  void finish() override {
    if (totals_.gridlocked > 0) {
      const auto lane = static_cast<Index>(minimum(fleet_.vehicles, &Vehicle::lane));
      fmt::print(stderr,
                 "warning: gridlock: none of {} vehicles has moved for {:.0f} s, for example on "
                 "{}; stopped at {:.0f} s. --teleport 300 breaks jams as SUMO does\n",
                 totals_.gridlocked, patience(), lane_name(scenario_.network, lane),
                 static_cast<double>(simulation.step()) * given.dt);
      if (const Index red = tables_.lane_that_stays_red(); red != none)
        fmt::print(stderr, "warning: a light at the end of {} never turns green\n",
                   lane_name(scenario_.network, red));
    }
    if (!given.trips.empty())
      write_travel_times(given.trips, scenario_.demand, fleet_.timings, given.dt);
  }

  bool has_births() const override { return !given.is_ring(); }

  void agents_edited(std::int64_t /*added*/) override {
    throw InputError("vehicles are queued on their lanes, and cannot be edited; give --load");
  }

  void list_state(State& state) override {
    state.add("vehicles", fleet_.vehicles);
    state.add("sources", fleet_.sources);
    state.add("lane_ends", fleet_.ends);
    state.add("rows", fleet_.rows);
    state.add("timings", fleet_.timings);
    state.add("departures", fleet_.departures);
    state.add("totals", totals_);
    if (given.teleport > 0) {
      state.add("steps_stood", steps_stood_);
      state.add("teleports", teleports_);
    }
    state.add_fingerprint("network", tables_.hash() + scenario_.demand.trips.size());
  }

  const Fleet& fleet() const { return fleet_; }
  Updater& updater() { return updater_; }

  std::int64_t agents() const override { return fleet_.vehicles.size(); }
  std::uint64_t state_hash() const override {
    return fleet_.vehicles.state_hash() + 3 * fleet_.sources.state_hash() +
           5 * fleet_.timings.state_hash() + 7 * fleet_.ends.state_hash();
  }
  Table table() const override { return table_of(fleet_.vehicles, scenario_.network); }
  Window window() const override { return map_.window(); }
  void draw(Canvas& canvas) const override {
    map_.draw(canvas, roads(), fleet_.vehicles, static_cast<float>(given.dt));
  }

  std::vector<Figure> figures() const override {
    const double of_all_trips =
        totals_.distance / ticks_per_metre / (static_cast<double>(totals_.updates) * given.dt);
    return {
        {"mean_speed", agents() > 0 ? mean(fleet_.vehicles, &Vehicle::speed) : of_all_trips},
        {"min_gap", std::fmin(totals_.least_gap, minimum(fleet_.vehicles, &Vehicle::least_gap))},
        {"arrived", totals_.arrived},
        {"waiting", given.is_ring() ? 0 : fleet_.rows.size() - totals_.arrived - agents()},
        {"gridlocked", totals_.gridlocked},
        {"updates_per_second", static_cast<double>(timed_updates_) / stepping_.count()},
        {"teleports", teleports_}};
  }

 private:
  /// As they are at the start of the current step.
  Roads roads() const {
    return tables_.roads(fleet_.ends, fleet_.rows, lane_choices_,
                         static_cast<double>(simulation.step() - 1) * given.dt);
  }

  void declare_accesses() {
    const AccessGraph graph = tables_.accesses(scenario_.network);
    if (!given.dot.empty()) write_text(given.dot, graph.agent_graph_dot());
    if (given.scheme == Scheme::independent)
      throw InputError(
          "the scheme 'independent' would break causality, since each vehicle depends on the one "
          "in front of it");
    if (const Index lane = tables_.looping_lane();
        lane != none && given.scheme == Scheme::ordered) {
      throw InputError(fmt::format(
          "the scheme 'ordered' would break causality, since there is a cycle: {0} -> {0}",
          graph.name(lane)));
    }
    updater_.declare(graph);
    updater_.set_checking(given.check);
  }

  void depart() {
    if (static_cast<double>(simulation.step()) * given.dt > scenario_.horizon)
      throw Error(
          fmt::format("the flows are listed only up to {:.0f} s; give them an end, or give --steps",
                      scenario_.horizon));
    if (fleet_.sources.size() == 0) return;
    const std::int64_t before = agents();
    act(fleet_.sources,
        rule<enter_network>(roads(), fleet_.vehicles.rows(), fleet_.departures.view(),
                            fleet_.ends.view(), fleet_.timings.view()),
        fleet_.vehicles);
    if (agents() > before) note_rows(fleet_.vehicles, &Vehicle::trip, fleet_.rows);
  }

  /// One junction at a time, since short lanes can be passed whole. Returns whether anybody did.
  bool cross() {
    for (bool any = false;; any = true) {
      const View<const Index> rows = crossing_.where(fleet_.vehicles, rule<is_past_the_end>());
      if (rows.size() == 0) return any;
      approaches_.resize_with_headroom(static_cast<Index>(rows.size()));
      approaches_.generate(rule<plan_approach>(roads(), fleet_.vehicles.rows(), rows));
      crossing_.for_each(fleet_.vehicles, settle_merges());
    }
  }

  Cross settle_merges() {
    const View<const Index> won = resolver_.match(Merges{approaches_.view()});
    return {roads().lanes,         approaches_.view(), won, fleet_.ends.view(), fleet_.rows.view(),
            fleet_.timings.view(), simulation.step()};
  }

  void teleport() {
    act(fleet_.vehicles, rule<count_standing>(steps_stood_.view()));
    const auto stuck = rule<is_stuck>(roads(), fleet_.vehicles.rows(), steps_stood_,
                                      static_cast<Index>(given.teleport / given.dt));
    const View<const Index> rows = crossing_.where(fleet_.vehicles, stuck);
    if (rows.size() == 0) return;
    approaches_.resize_with_headroom(static_cast<Index>(rows.size()));
    approaches_.generate(rule<plan_teleport>(roads(), fleet_.vehicles.rows(), rows));
    crossing_.for_each(fleet_.vehicles,
                       rule<jump_ahead>(settle_merges(), roads().types, steps_stood_.view()));
    teleports_ += count(fleet_.vehicles, rule<has_just_jumped>(steps_stood_.view()));
    retire();
  }

  void retire() {
    if (count(fleet_.vehicles, rule<has_arrived>()) == 0) return;
    totals_.least_gap = min(totals_.least_gap, minimum(fleet_.vehicles, &Vehicle::least_gap));
    totals_.distance += sum(fleet_.vehicles, rule<distance_if_arrived>());
    totals_.arrived += fleet_.vehicles.remove_if(rule<has_arrived>());
    note_rows(fleet_.vehicles, &Vehicle::trip, fleet_.rows);
  }

  /// Seconds for which nobody may move, which no light explains.
  double patience() const { return max(300.0, 2 * max(tables_.longest_wait(), given.teleport)); }

  void watch_for_gridlock() {
    if (simulation.step() % static_cast<std::int64_t>(std::ceil(patience() / given.dt)) != 0)
      return;
    const double progress = totals_.distance + sum(fleet_.vehicles, &Vehicle::odometer) +
                            static_cast<double>(agents() + totals_.arrived);
    if (std::exchange(totals_.progress, progress) == progress) totals_.gridlocked = agents();
  }

  struct Totals {
    std::int64_t updates = 0, arrived = 0, gridlocked = 0;
    double distance = 0, least_gap = INFINITY, progress = -1;
  };

  SumoScenario scenario_ =
      given.scenario(simulation.timeless_stream().split(0), input().last_step());
  RandomStream lane_choices_ = simulation.timeless_stream().split(1);
  RoadTables tables_{simulation, scenario_.network, scenario_.demand, given.is_ring()};
  Map map_{simulation, scenario_.network};
  Fleet fleet_{simulation, static_cast<Index>(scenario_.network.lanes.size())};
  Updater updater_{simulation, given.scheme};
  Resolver resolver_{simulation, given.resolver};
  Subset crossing_{simulation};
  Array<Approach> approaches_{simulation, "approaches"};
  /// By trip, with --teleport.
  Array<Index> steps_stood_{simulation, "steps_stood"};
  std::int64_t teleports_ = 0;
  Totals totals_;
  std::int64_t timed_updates_ = 0;
  std::chrono::duration<double> stepping_{};
};

}  // namespace traffic
