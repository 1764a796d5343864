// What the turns of all kinds of space share.
#pragma once

#include <throng/sequential/detail/needs.hpp>
#include <throng/sequential/detail/turn_context.hpp>
#include <throng/sequential/shared_field.hpp>
#include <throng/sequential/shared_graph.hpp>
#include <throng/sequential/shared_variable.hpp>

namespace throng::detail {

/// Whether two agents differ in any bit of their fields.
template <class A>
THRONG_FUNCTION bool differ(A& one, A& other) {
  bool differs = false;
  for_each_number(one, other, [&](auto& a, auto& b) {
    using Bits = typename Word<sizeof(a)>::Plain;
    differs |= bit_cast<Bits>(a) != bit_cast<Bits>(b);
  });
  return differs;
}

struct TurnAccess;

/// `Turn` has for_each(); in_any_order(range, visit), which calls visit(other, is_met) for at least
/// the same agents; admit(agent, from), which gives its cell or `none`; and settle(), which moves
/// `me` to its `pos`.
template <class Turn, class Where, class A, class... Others>
class AnyTurn : public Step {
 public:
  using Actor = A;
  using Context = TurnContext<Where, A, Others...>;
  template <class B>
  static constexpr bool has_population = std::is_same_v<B, A> || (std::is_same_v<B, Others> || ...);

  THRONG_FUNCTION AnyTurn(const Context& context, QueuedTurn turn, ReadyDraws ready,
                          TurnNotes& notes, Nowhere& nowhere)
      : Step(context.clock, turn.id),
        context_(context),
        turn_(turn),
        notes_(notes),
        ready_(ready),
        nowhere_(nowhere) {}

  // The same numbers as a Step's, of which the first are ready.
  THRONG_FUNCTION Draw draw() {
    if (drawn() >= ready_.count) [[unlikely]]
      return Step::draw();
    skip(1);
    return ready_[drawn() - 1];
  }
  THRONG_FUNCTION Index below(Index count) {
    // Draw::below() is written for vectors, which have no products of 64 bits.
    const Draw bits = draw();
    const auto n = static_cast<std::uint32_t>(count);
    return static_cast<Index>((std::uint64_t{bits.high} * n + Draw::scale(bits.low, n)) >> 32);
  }
  THRONG_FUNCTION bool chance(float probability) { return uniform() < probability; }
  template <std::floating_point T = float>
  THRONG_FUNCTION T uniform() {
    return draw().template uniform<T>();
  }
  template <class From, class To>
  THRONG_FUNCTION auto uniform(From from, To to) {
    return draw().uniform(from, to);
  }

  THRONG_FUNCTION void die() { kill(me()); }

  template <class B>
  THRONG_FUNCTION void kill(const Agent<B>& victim) {
    static_assert(!is_cell_visit<B>, "a cell cannot die");
    const Index slot = slot_of(victim);
    if (slot == none || !lists<B>().lives(slot)) return;
    leave<B>(slot);
    const Index deaths = atomic_load(&lists<B>().deaths());
    if (deaths == 0 || where().is_unlimited()) atomic_store(&lists<B>().deaths(), deaths + 1);
    reflect_if_placed<B>(slot);
  }

  template <class B>
  THRONG_FUNCTION const Agent<B>* give_birth(const Agent<B>& child) {
    return give_birth(static_cast<const B&>(child));
  }

  template <class B>
  THRONG_FUNCTION const Agent<B>* give_birth(B child) {
    self().settle();
    const bool has_room = born_ < context_.most_births;
    if (!has_room) fail(TurnFault::births);
    const Index cell = has_room ? admitted(child) : none;
    if (cell == none) return nullptr;
    const Index slot = slot_for(child);
    enter<B>(slot, cell);
    reflect_if_placed<B>(slot);
    return &agent<B>(slot);
  }

  template <class T>
  THRONG_FUNCTION T& shared(const SharedVariable<T>& variable) const {
    require_shared(variable.copy_ != nullptr);
    return *variable.copy_;
  }

  template <class T>
  THRONG_FUNCTION void add(const SharedSum<T>& sum, std::type_identity_t<T> term) {
    const SumWordsAt words = sum.words_;
    require_shared(words.first != nullptr);
    if constexpr (std::is_floating_point_v<T>) {
      if (!math::is_finite(term)) return fail(TurnFault::term);
    }
    split_term(term, [&](int word, std::int64_t amount) {
      if (!has_gpu || words.stride > 0) {
        words.first[notes_.worker * words.stride + word] += amount;
      } else if (amount != 0) {
        Kokkos::atomic_add(words.first + word, amount);
      }
    });
  }

  template <class B, class L>
  THRONG_FUNCTION TurnLinks<AnyTurn, B, L> links(const SharedGraph<B, L>& graph) {
    Needs<Turn, Id>::note();
    Needs<Turn, Agent<B>>::note();
    return {*this, graph};
  }

  template <class B = A, class Range, class Test = Anything>
  THRONG_FUNCTION Index count(const Range& range, const Test& test = {}) {
    Index total = 0;
    self().template in_any_order<B>(
        range, [&](const auto& other, bool is_met) { total += is_met && test(other) ? 1 : 0; });
    return total;
  }

  template <class B = A, class Range, class Test = Anything>
  THRONG_FUNCTION Agent<B>* pick(const Range& range, const Test& test = {}) {
    // Most picks are among so few that one look will do.
    constexpr Index few = 16;
    Agent<B>* first[few];
    Index total = 0;
    self().template for_each<B>(range, [&](Agent<B>& other) {
      first[total % few] = &other;
      total += test(other) ? 1 : 0;
    });
    if (total == 0) return nullptr;
    Index left = one_of(total);
    if (total < few) return first[left];
    Agent<B>* picked = nullptr;
    self().template for_each<B>(range, [&](Agent<B>& other) {
      if (test(other) && left-- == 0) picked = &other;
    });
    return picked;
  }

  template <class B = A, class Range, class Score, class Test = Anything>
  THRONG_FUNCTION Agent<B>* pick_best(const Range& range, const Score& score,
                                      const Test& test = {}) {
    BestSoFar<Agent<B>*, std::decay_t<std::invoke_result_t<const Score&, Agent<B>&>>> found{
        draw().bits(), nullptr};
    self().template for_each<B>(range, [&](Agent<B>& other) {
      if (test(other)) found.offer(&other, score(other));
    });
    return found.item;
  }

  template <class B = A>
  THRONG_FUNCTION Agent<B>* find(Id id) {
    Needs<Turn, Id>::note();
    Needs<Turn, Agent<B>>::note();
    const Index slot = needs_everything() ? lists<B>().slot_of(id) : none;
    return slot != none && lists<B>().lives(slot) ? &agent<B>(slot) : nullptr;
  }

  template <class B = A>
  THRONG_FUNCTION Agent<B>* pick_anybody() {
    const auto is_other = [&](Index slot) { return lists<B>().lives(slot) && !is_me<B>(slot); };
    Needs<Turn, Id>::note();
    Needs<Turn, Agent<B>>::note();
    if (!needs_everything()) return nullptr;
    const Index slot = draw_until(lists<B>().first_born, is_other, lists<B>().extinct() != 0);
    // Among its own kind, the agent itself may be left.
    if (slot == none && !std::is_same_v<A, B>) lists<B>().extinct() = 1;
    return slot != none ? &agent<B>(slot) : nullptr;
  }

  /// Ends the turn of an agent that began it as `before`.
  THRONG_FUNCTION void finish([[maybe_unused]] A& before) {
    self().settle();
    if constexpr (can_mirror<A> && !is_of_cell) {
      if (slots<A>().has_mirror() && (born_ > 0 || differ<A>(before, me())))
        self().template reflect<A>(turn_.slot);
    }
    notes_.habits.draws += static_cast<Index>(min<std::uint32_t>(drawn(), 2 * ReadyDraws::most));
  }

 protected:
  template <class, class, class>
  friend class throng::TurnLinks;
  friend struct TurnAccess;

  static constexpr bool is_of_cell = is_cell_visit<A>;

  /// Takes a slot for a child, and leaves it off the lists.
  template <class B>
  THRONG_FUNCTION Index slot_for(const B& child) {
    const SlotLists& family = lists<B>();
    const Index number = Kokkos::atomic_fetch_add(&family.births(), 1),
                slot = family.first_born + number;
    family.birth_keys(number) = turn_.key;
    ++born_;
    next_births_[place_of<B>()] = number + 1;
    family.nodes(slot).id = agent<B>(slot).id = no_id;
    static_cast<B&>(agent<B>(slot)) = child;
    return slot;
  }

  /// Brings the mirror up to date for a slot.
  template <class B>
  THRONG_FUNCTION static void reflect(Index /*slot*/) {}

  template <class B>
  THRONG_FUNCTION const SlotsOf<B>& slots() const {
    static_assert(has_population<B>,
                  "list that type in the turn, and its population after the rule");
    return context_.slots;
  }

  template <class B>
  THRONG_FUNCTION const SlotLists& lists() const {
    return slots<B>().lists;
  }
  template <class B>
  THRONG_FUNCTION Agent<B>& agent(Index slot) const {
    return slots<B>().agents(slot);
  }
  template <class B>
  THRONG_FUNCTION bool is_me(Index slot) const {
    return std::is_same_v<B, A> && slot == turn_.slot;
  }
  THRONG_FUNCTION Agent<A>& me() const { return agent<A>(turn_.slot); }
  THRONG_FUNCTION const Where& where() const { return context_.where; }
  THRONG_FUNCTION Index extra() const {
    return context_.extras.size() > 0 ? context_.extras(turn_.slot) : none;
  }
  THRONG_FUNCTION void fail(TurnFault fault) { notes_.fault.note(turn_.id, fault); }

  /// For a look at the B on some cells.
  template <class B, bool Reads = true>
  THRONG_FUNCTION const SlotsOf<B>& listed() const {
    static_assert(!is_cell_visit<B>, "in a cell's turn, name the type of the agents to look at");
    static_assert(!IsElsewhere<B, Where>, "agents that a turn looks at have a `pos` like its own");
    Needs<Turn, B>::note();
    if constexpr (!Reads) Needs<Turn, Agent<B>>::note();
    return slots<B>();
  }

  /// A choice of one takes no draw.
  THRONG_FUNCTION Index one_of(Index total) {
    const Index choice = below(total);
    skip(-static_cast<Index>(total == 1));
    return choice;
  }

  /// A copy of an agent has none.
  template <class B>
  THRONG_FUNCTION Index slot_of(const Agent<B>& one) {
    const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(&one) -
                                  reinterpret_cast<std::uintptr_t>(lists<B>().nodes.bytes.data());
    if (offset < lists<B>().nodes.bytes.size()) return static_cast<Index>(offset / sizeof(Slot<B>));
    fail(TurnFault::copy);
    return none;
  }

  THRONG_FUNCTION bool needs_everything() {
    if (!where().is_unlimited()) fail(TurnFault::beyond_reach);
    return where().is_unlimited();
  }

  /// Draws below `size` until one is good; `none` if there is no such number. Where that is known
  /// beforehand, the draws are skipped.
  template <class IsGood>
  THRONG_FUNCTION Index draw_until(Index size, const IsGood& is_good, bool is_hopeless = false) {
    const Index last_try = 64 + size / 8;
    if (is_hopeless && size > 0) skip(last_try + 1);
    for (std::int64_t tries = 0; size > 0 && !is_hopeless; ++tries) {
      if (const Index drawn = below(size); is_good(drawn)) return drawn;
      if (tries != last_try) continue;
      Index good = 0;
      while (good < size && !is_good(good)) ++good;
      if (good == size) break;
    }
    return none;
  }

  /// The keys of all B that are born from now on are at least this.
  template <class B>
  THRONG_FUNCTION std::uint64_t unborn() const {
    return SlotKeys::of_birth(turn_.key, next_births_[place_of<B>()]);
  }

  THRONG_FUNCTION static void needs_all_lists() {
    if constexpr (!is_of_cell) Needs<Turn, A>::note();
    (Needs<Turn, Others>::note(), ...);
  }

  THRONG_FUNCTION bool is_empty(Index cell) const {
    return (is_of_cell || lists<A>().heads(cell) == none) &&
           ((IsElsewhere<Others, Where> || lists<Others>().heads(cell) == none) && ...);
  }

  THRONG_FUNCTION bool counts_vacancies() const {
    return where().is_unlimited() && lists<A>().vacancies() > 0;
  }

  template <class B>
  THRONG_FUNCTION void enter(Index slot, Index cell) const {
    if (!IsElsewhere<B, Where> && counts_vacancies() && is_empty(cell)) --lists<A>().vacancies();
    lists<B>().enter(slot, cell);
  }

  template <class B>
  THRONG_FUNCTION void leave(Index slot) const {
    const Index cell = lists<B>().nodes(slot).cell;
    lists<B>().leave(slot);
    if (!IsElsewhere<B, Where> && counts_vacancies() && is_empty(cell)) ++lists<A>().vacancies();
  }

  /// Puts an agent on the list of the cell under its `pos`, which goes back to `before` if it
  /// cannot be there.
  template <class B, class Position>
  THRONG_FUNCTION void relocate(Index slot, const Position& before) {
    if (!lists<B>().lives(slot)) return;
    const Index from = lists<B>().nodes(slot).cell,
                to = self().admit(static_cast<B&>(agent<B>(slot)), from);
    if (to == none) agent<B>(slot).pos = before;
    if (to == none || to == from) return;
    leave<B>(slot);
    enter<B>(slot, to);
  }

  template <class T>
  THRONG_FUNCTION T& nowhere(TurnFault fault) {
    static_assert(sizeof(T) <= sizeof(Nowhere),
                  "a cell of a shared field, or the fields of a link, have at most 128 bytes");
    fail(fault);
    return *new (nowhere_.bytes) T{};
  }

  const Context& context_;
  QueuedTurn turn_;
  TurnNotes& notes_;

 private:
  THRONG_FUNCTION Turn& self() { return static_cast<Turn&>(*this); }

  template <class B>
  THRONG_FUNCTION Index admitted([[maybe_unused]] B& child) {
    if constexpr (IsElsewhere<B, Where>) {
      return 0;
    } else {
      return self().admit(child);
    }
  }

  template <class B>
  THRONG_FUNCTION void reflect_if_placed([[maybe_unused]] Index slot) {
    if constexpr (!IsElsewhere<B, Where>) self().template reflect<B>(slot);
  }

  /// Among the types of the pass.
  template <class B>
  THRONG_FUNCTION static constexpr int place_of() {
    [[maybe_unused]] int place = 0;
    int found = 0;
    ((++place, found = std::is_same_v<B, Others> ? place : found), ...);
    return found;
  }

  ReadyDraws ready_;
  Nowhere& nowhere_;
  Index born_ = 0, next_births_[1 + sizeof...(Others)] = {};
};

}  // namespace throng::detail
