// What Throng's speed is measured against. Each returns milliseconds per step.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace yardsticks {

/// Schelling as a careful person writes it for one core: first come, first served, without ids.
double schelling_serial(int side, double occupancy, int steps, bool local);

/// nanoflann at its best: points already in cell order, no result lists, all OpenMP threads. A step
/// builds the tree and sums the offsets to all neighbours within radius 1, in a cube of `width`.
double nanoflann_pass(int agents, float width, int steps);

/// The same for the 7 nearest of every point, in a square with one point to a unit of area.
double nanoflann_nearest(int agents, int steps);

/// The step of the neighbours model as a careful person writes it, on all OpenMP threads: columns
/// sorted into cells, and a loop without branches over nine runs. Its sums depend on their order.
double cell_list_pass(int agents, float width, int steps);

/// Sugarscape under G, M and R as the book has it, for one core: agents move one by one, in a new
/// random order every step. It has no ids, and a cell is one byte.
double sugarscape_serial(int width, int height, int count, int warm_up, int steps);

/// Boltzmann's exchange of wealth as a plain loop on one core, with a list of the traders on each
/// cell.
double wealth_serial(int agents, int size, int steps);

/// The Game of Life on a torus as a plain loop over bytes on one core, which g++ vectorises.
double life_serial(int size, int steps);

// The next seven are plain loops on one core, and give the fastest of three runs.

/// Metropolis's rule on size² random cells of a torus, at the temperature 2.
double ising_serial(int size);
/// Each agent goes to the highest of the eight cells around it, with random ties.
double uphill_serial(int agents, int size);
/// Diffusion to eight neighbours, which leaves out the edges.
double diffusion_serial(int size);
/// So many draws from a distribution of <random>, with std::mt19937_64.
double standard_draws(std::string_view law, int count);
/// std::nth_element on a copy of some floats. With their ids, it also sorts those before `place`.
double nth_element_serial(int count, int place, bool with_ids);
/// A breadth-first search from vertex 0.
double search_serial(const std::vector<int>& starts, const std::vector<int>& neighbours);
/// Preferential attachment from two nodes on, into a vector of neighbours for each.
double attachment_serial(int nodes);

// The next four are plain loops on one core, without ids.

/// The tumour model's oxygen and mechanics: Thomas's algorithm, and a cell list in which each pair
/// is met once.
double tumour_serial(float radius, float margin, int steps);
/// The fluid model, with the same cell list.
double fluid_serial(int across, int steps);
/// A cube of grains with springs to 18 others: one loop over the springs, which drops the broken.
double springs_serial(int side, int steps);
/// An infection in a box of cells, through a virus that diffuses and from the 26 neighbours.
double infection_serial(int side, int steps);

/// SUMO on the ring of 100 roads and 10,000 vehicles, through sumo_ring.py. NaN without SUMO.
double sumo_ring();

/// memcpy on all OpenMP threads.
double plain_copy(std::size_t bytes, int steps);

}  // namespace yardsticks
