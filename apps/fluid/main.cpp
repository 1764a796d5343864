#include "fluid.hpp"

int main(int argc, char** argv) { return throng::run<fluid::Fluid>(argc, argv); }
