#include "header.h"

#define WHOLE(x) (unsigned int)(x)

int rounds = 0, never_changed = 3;

__FLAME_GPU_FUNC__ int shine(xmachine_memory_cell* agent, xmachine_message_light_list* lights) {
  add_light_message<DISCRETE_2D>(lights, agent->lit);
}

__FLAME_GPU_FUNC__ int look(xmachine_memory_cell* agent, xmachine_message_light_list* lights) {
  xmachine_message_light* light = get_first_light_message<DISCRETE_2D>(lights, 0, 0);
  for (; light; light = get_next_light_message<DISCRETE_2D>(light, lights)) {
    if (light->lit) agent->where = 5 + light->_relative.x + 3 * light->_relative.y;
    light->lit = 0;
  }
  return 0;
}

__FLAME_GPU_FUNC__ int thin(xmachine_memory_dot* agent) {
  if (agent->x == 0) return 1;
}

__FLAME_GPU_FUNC__ int announce(xmachine_memory_dot* agent, xmachine_message_place_list* places) {
  add_place_message(places, agent->x);
}

__FLAME_GPU_FUNC__ int feel(xmachine_memory_dot* agent, xmachine_message_place_list* places) {
  for (xmachine_message_place* m = get_first_place_message(places); m; m = get_next_place_message(m, places)) {
    m->x -= agent->x;
    agent->pull += m->x;
  }
  agent->index = blockIdx.x * blockDim.x + threadIdx.x;
  agent->high = agent->x > 0 ? int(agent->x * 1e10f) : static_cast<int>(agent->x * 1e10f);
  agent->low = WHOLE(agent->x);
  if (DIVISOR == 1) agent->loose = agent->x * 1e10f;
  if (DIVISOR == 2) agent->loose = agent->high / agent->loose;
  return 0;
}

__FLAME_GPU_STEP_FUNC__ void tally() {
  static int calls;
  calls++;
  rounds += never_changed + calls;
}
