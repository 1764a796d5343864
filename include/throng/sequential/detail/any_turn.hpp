// What the turns of all kinds of space share.
#pragma once

#include <throng/agents/step.hpp>
#include <throng/sequential/detail/turn_order.hpp>
#include <throng/sequential/shared_field.hpp>

namespace throng::detail {

/// What a rule may do wrong. The attempt has no effect, so the pass still goes as the loop would.
enum class TurnFault : std::uint32_t {
  beyond_reach,
  off_lattice,
  crowded,
  births,
  pushed,
  other_lattice,
  not_finite,
  priority,
  copy
};

/// The fault of the agent with the lowest id.
struct FirstFault {
  std::uint64_t code = UINT64_MAX;

  THRONG_FUNCTION void note(Id id, TurnFault fault) {
    code = min(code, std::uint64_t{id} << 32 | static_cast<std::uint32_t>(fault));
  }
  THRONG_FUNCTION void note_if(bool guilty, Id id, TurnFault fault) {
    code = min(code, (std::uint64_t{id} << 32 | static_cast<std::uint32_t>(fault)) |
                         (std::uint64_t{guilty} - 1));
  }
  THRONG_FUNCTION void join(const FirstFault& other) { code = min(code, other.code); }
  /// Throws Error if there is one.
  void blame(const std::string& pass) const;
};

/// Accepts every agent.
struct Anybody {
  template <class B>
  THRONG_FUNCTION bool operator()(const B& /*agent*/) const {
    return true;
  }
};

/// What all turns of a pass share.
template <class Where, class... Agents>
struct TurnContext {
  Where where;
  AllSlots<Agents...> slots;
  PassClock clock;
  View<const Index> extras;
  Index most_births;
  /// Whether slots go by id and then by birth, as they do on one thread.
  bool is_loop;
};

/// `Turn` has for_each(), admit(agent, from), which gives its cell or `none`, and settle(), which
/// moves `me` to its `pos`.
template <class Turn, class Where, class A, class... Others>
class AnyTurn : public Step {
 public:
  using Context = TurnContext<Where, A, Others...>;

  THRONG_FUNCTION AnyTurn(const Context& context, QueuedTurn turn, FirstFault& faults)
      : Step(context.clock,
             static_cast<const SlotsOf<A>&>(context.slots).lists.nodes(turn.slot).id),
        context_(context),
        turn_(turn),
        faults_(faults) {}

  THRONG_FUNCTION void die() { kill(me()); }

  template <class B>
  THRONG_FUNCTION void kill(const Agent<B>& victim) {
    const Index slot = slot_of(victim);
    if (slot != none && lists<B>().lives(slot)) leave<B>(slot);
  }

  template <class B>
  THRONG_FUNCTION void give_birth(const Agent<B>& child) {
    give_birth(static_cast<const B&>(child));
  }

  template <class B>
  THRONG_FUNCTION void give_birth(B child) {
    self().settle();
    if (born_ >= context_.most_births) return fail(TurnFault::births);
    const Index cell = self().admit(child);
    if (cell == none) return;
    const SlotLists& family = lists<B>();
    const Index number = Kokkos::atomic_fetch_add(&family.births(), 1),
                slot = family.first_born + number;
    family.birth_keys(number) = next_birth_key();
    ++born_;
    family.nodes(slot).id = agent<B>(slot).id = no_id;
    static_cast<B&>(agent<B>(slot)) = child;
    enter<B>(slot, cell);
  }

  template <class B = A, class Range, class Test = Anybody>
  THRONG_FUNCTION Index count(const Range& range, const Test& test = {}) {
    Index total = 0;
    self().template for_each<B>(range,
                                [&](const Agent<B>& other) { total += test(other) ? 1 : 0; });
    return total;
  }

  template <class B = A, class Range, class Test = Anybody>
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
    Index left = total > 1 ? below(total) : 0;
    if (total < few) return first[left];
    Agent<B>* picked = nullptr;
    self().template for_each<B>(range, [&](Agent<B>& other) {
      if (test(other) && left-- == 0) picked = &other;
    });
    return picked;
  }

  template <class B = A>
  THRONG_FUNCTION Agent<B>* find(Id id) {
    const Index slot = needs_everything() ? lists<B>().slot_of(id) : none;
    return slot != none && lists<B>().lives(slot) ? &agent<B>(slot) : nullptr;
  }

  template <class B = A>
  THRONG_FUNCTION Agent<B>* pick_anybody() {
    const auto is_other = [&](Index slot) { return lists<B>().lives(slot) && !is_me<B>(slot); };
    if (!needs_everything()) return nullptr;
    const Index slot = draw_until(lists<B>().first_born, is_other, lists<B>().extinct() != 0);
    // Among its own kind, the agent itself may be left.
    if (slot == none && !std::is_same_v<A, B>) lists<B>().extinct() = 1;
    return slot != none ? &agent<B>(slot) : nullptr;
  }

 protected:
  template <class B>
  THRONG_FUNCTION const SlotsOf<B>& slots() const {
    static_assert(std::is_same_v<B, A> || (std::is_same_v<B, Others> || ...),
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
  THRONG_FUNCTION void fail(TurnFault fault) {
    faults_.note(lists<A>().nodes(turn_.slot).id, fault);
  }

  /// A copy of an agent has none.
  template <class B>
  THRONG_FUNCTION Index slot_of(const Agent<B>& one) {
    const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(&one) -
                                  reinterpret_cast<std::uintptr_t>(slots<B>().agents.data());
    if (offset < slots<B>().agents.size() * sizeof(one))
      return static_cast<Index>(offset / sizeof(one));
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

  THRONG_FUNCTION std::uint32_t next_birth_key() const {
    return static_cast<std::uint32_t>(turn_.rank) * context_.most_births + born_;
  }

  THRONG_FUNCTION bool is_empty(Index cell) const {
    return lists<A>().heads(cell) == none && ((lists<Others>().heads(cell) == none) && ...);
  }

  THRONG_FUNCTION bool counts_vacancies() const {
    return where().is_unlimited() && lists<A>().vacancies() > 0;
  }

  template <class B>
  THRONG_FUNCTION void enter(Index slot, Index cell) const {
    if (counts_vacancies() && is_empty(cell)) --lists<A>().vacancies();
    lists<B>().enter(slot, cell);
  }

  template <class B>
  THRONG_FUNCTION void leave(Index slot) const {
    const Index cell = lists<B>().nodes(slot).cell;
    lists<B>().leave(slot);
    if (counts_vacancies() && is_empty(cell)) ++lists<A>().vacancies();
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

  /// Where a rule writes when it has reached too far.
  template <class T>
  THRONG_FUNCTION T& nowhere(TurnFault fault) {
    static_assert(sizeof(T) <= sizeof(spare_), "a cell of a shared field has at most 128 bytes");
    fail(fault);
    return *new (spare_) T{};
  }

  const Context& context_;
  QueuedTurn turn_;
  FirstFault& faults_;
  Index born_ = 0;

 private:
  THRONG_FUNCTION Turn& self() { return static_cast<Turn&>(*this); }

  alignas(16) unsigned char spare_[128];
};

}  // namespace throng::detail
