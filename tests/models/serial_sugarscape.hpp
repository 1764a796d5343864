// The rules of Sugarscape once more, as plain loops. Only the random numbers are Throng's.
#pragma once

#include <sugarscape/sugarscape.hpp>

#include <map>
#include <set>

namespace throng::test {

class SerialSugarscape {
 public:
  using Citizen = Agent<sugarscape::Citizen>;

  SerialSugarscape(const sugarscape::Sugarscape& start, sugarscape::Sugarscape::Parameters given)
      : agents(start.citizens.to_host()),
        sugar(start.sugar.to_host()),
        pollution(sugar.size()),
        given_(std::move(given)),
        capacity_(sugar),
        next_id_(start.citizens.next_id()) {}

  /// `ours` tells on which cells the lottery put the replacements, and who they are.
  void step(RandomStream streams, const std::vector<Citizen>& ours) {
    streams_ = streams;
    pass_ = 0;
    for (std::size_t cell = 0; has('G') && cell < sugar.size(); ++cell)
      sugar[cell] = std::min<int>(capacity_[cell], sugar[cell] + given_.growback);
    if (has('M')) move();
    for (const Citizen& me : agents) {
      if (has('P'))
        pollution[cell_of(me.pos)] += static_cast<float>(sugar[cell_of(me.pos)] + me.metabolism);
    }
    if (has('D')) diffuse();
    const bool ageing = has('R') || has('S');
    for (Citizen& me : agents) {
      me.sugar += std::exchange(sugar[cell_of(me.pos)], 0) - me.metabolism;
      if (ageing) ++me.age;
    }
    const auto dead = std::erase_if(
        agents, [&](const Citizen& me) { return me.sugar <= 0 || me.age > me.lifespan; });
    pass_ += 2;
    if (has('R')) agents.insert(agents.end(), ours.end() - static_cast<Index>(dead), ours.end());
    if (has('S')) mate();
  }

  std::vector<Citizen> agents;
  std::vector<std::uint8_t> sugar;
  std::vector<float> pollution;

 private:
  bool has(char rule) const { return given_.rules.find(rule) != std::string::npos; }
  RandomStream next_stream() { return streams_.split(pass_++); }

  Index cell_of(Vec2i site) const {
    const auto width = static_cast<Index>(given_.width), height = static_cast<Index>(given_.height);
    return (site.y + height) % height * width + (site.x + width) % width;
  }
  Vec2i site_of(Index cell) const {
    return {static_cast<Index>(cell % given_.width), static_cast<Index>(cell / given_.width)};
  }

  std::set<Index> occupied() const {
    std::set<Index> cells;
    for (const Citizen& me : agents) cells.insert(cell_of(me.pos));
    return cells;
  }

  template <class Worth>
  std::vector<Index> ranked(const Citizen& me, int reach, bool square, RandomStream luck,
                            const Worth& worth) const {
    std::vector<std::tuple<float, int, std::uint32_t, int, int, int, Index>> seen;
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const Index cell = cell_of(me.pos + Vec2i{x, y});
        if ((x == 0 && y == 0) || (!square && x * y != 0) || worth(cell) < 0) continue;
        seen.emplace_back(worth(cell), -x * x - y * y,
                          detail::mix(luck.draw(me.id).high ^ cell) >> 20,
                          std::max(std::abs(x), std::abs(y)), y, x, cell);
      }
    }
    std::sort(seen.rbegin(), seen.rend());
    std::vector<Index> cells(seen.size());
    std::transform(seen.begin(), seen.end(), cells.begin(),
                   [](const auto& each) { return std::get<6>(each); });
    return cells;
  }

  /// By falling priority, each agent gets its first wish that is not taken.
  template <class Wishes>
  std::map<Id, Index> serve(std::set<Index> taken, const Wishes& wishes) {
    const IdShuffle priority(next_stream().split(0));
    std::vector<Citizen> queue = agents;
    std::sort(queue.begin(), queue.end(),
              [&](const auto& a, const auto& b) { return priority(a.id) > priority(b.id); });
    std::map<Id, Index> won;
    for (const Citizen& me : queue) {
      for (const Index cell : wishes(me)) {
        if (won.count(me.id) == 0 && taken.insert(cell).second) won[me.id] = cell;
      }
    }
    return won;
  }

  void move() {
    const RandomStream luck = next_stream();
    const auto won = serve(occupied(), [&](const Citizen& me) {
      return ranked(me, me.vision, given_.sight == Sight::Shape::square, luck, [&](Index cell) {
        return static_cast<float>(sugar[cell]) / (1 + pollution[cell]);
      });
    });
    for (Citizen& me : agents) {
      if (won.count(me.id) != 0) me.pos = site_of(won.at(me.id));
    }
  }

  void diffuse() {
    const std::vector<float> before = pollution;
    for (Index cell = 0; cell < static_cast<Index>(before.size()); ++cell) {
      float inflow = 0;
      for (const Vec2i side : std::vector{Vec2i{0, -1}, {-1, 0}, {1, 0}, {0, 1}})
        inflow += (before[cell_of(site_of(cell) + side)] - before[cell]) / 4;
      pollution[cell] += inflow;
    }
  }

  void mate() {
    using sugarscape::Sex;
    const auto fertile = [](const Citizen& me, Sex sex, int until) {
      return me.sex == sex && me.age >= 12 && me.age <= until && me.sugar >= me.endowment;
    };
    std::map<Index, Citizen*> men;
    for (Citizen& me : agents) {
      if (fertile(me, Sex::male, 55)) men[cell_of(me.pos)] = &me;
    }
    ++pass_;
    const RandomStream luck = next_stream();
    const auto fathers = serve({}, [&](const Citizen& me) {
      return ranked(me, fertile(me, Sex::female, 45) ? 1 : 0, false, luck,
                    [&](Index cell) { return men.count(cell) != 0 ? 1.F : -1.F; });
    });
    const RandomStream places = next_stream();
    const auto cradles = serve(occupied(), [&](const Citizen& me) {
      const Vec2i sides[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
      std::vector<Index> cells;
      for (std::uint32_t k = 0; k < 8 && fathers.count(me.id) != 0; ++k) {
        const std::uint32_t place =
            (places.draw(me.id).high + k * (places.draw(me.id).low | 1)) % 8;
        cells.push_back(
            cell_of((place < 4 ? me.pos : site_of(fathers.at(me.id))) + sides[place % 4]));
      }
      return cells;
    });
    ++pass_;
    const RandomStream heredity = next_stream();
    std::vector<Citizen> children;
    for (Citizen& mother : agents) {
      if (cradles.count(mother.id) == 0) continue;
      Citizen& father = *men.at(fathers.at(mother.id));
      const std::uint32_t genes = heredity.draw(mother.id).high;
      const auto parent = [&](int gene) { return (genes >> gene & 1) != 0 ? father : mother; };
      const auto dowry = static_cast<std::int16_t>(mother.endowment / 2 + father.endowment / 2);
      children.push_back({{site_of(cradles.at(mother.id)), dowry, dowry, parent(0).metabolism,
                           parent(1).vision, 0, parent(2).lifespan, parent(3).sex},
                          next_id_++});
      mother.sugar -= mother.endowment / 2;
      father.sugar -= father.endowment / 2;
    }
    agents.insert(agents.end(), children.begin(), children.end());
  }

  sugarscape::Sugarscape::Parameters given_;
  std::vector<std::uint8_t> capacity_;
  Id next_id_;
  RandomStream streams_;
  std::uint64_t pass_ = 0;
};

}  // namespace throng::test
