#include "flocking.hpp"

int main(int argc, char** argv) { return throng::run<flocking::Flocking>(argc, argv); }
