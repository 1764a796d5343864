// The special forms of kernels give the bits of the plain ones.
#include <circles/circles.hpp>
#include <life/life.hpp>
#include <schelling/schelling.hpp>
#include <sugarscape/sugarscape.hpp>
#include <wolfsheep/wolfsheep.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

namespace throng::test {

template <class M>
void expect_equal_forms(std::initializer_list<detail::Form detail::Forms::*> forms,
                        const typename M::Parameters& given) {
  const std::uint64_t usual = World<M>(given, quickest_executor()).run(3).state_hash();
  for (const auto form : forms) {
    for (const Executor& executor : executors()) {
      for (const auto choice : {detail::Form::never, detail::Form::always}) {
        executor.launcher().forms.*form = choice;
        EXPECT_EQ(World<M>(given, executor).run(3).state_hash(), usual) << describe(executor);
      }
    }
  }
}

TEST(Forms, EachGivesTheSameBits) {
  using detail::Forms;
  expect_equal_forms<circles::Circles>({&Forms::sieve, &Forms::scatter}, {600});
  expect_equal_forms<sugarscape::Sugarscape>({&Forms::offers, &Forms::contest},
                                             {30, 20, 200, "G,M"});
  expect_equal_forms<schelling::Schelling>({&Forms::owned_ranges, &Forms::batches},
                                           {40, 0.5, 5, schelling::Movement::local});
  expect_equal_forms<life::GameOfLife>(
      {&Forms::stencil_rows, &Forms::unrolled_stencil, &Forms::stencil_blocks}, {70});
  expect_equal_forms<wolfsheep::WolfSheep>({&Forms::few_keys}, {});
}

}  // namespace throng::test
