#include "boids.hpp"

int main(int argc, char** argv) { return throng::run<boids::Boids>(argc, argv); }
