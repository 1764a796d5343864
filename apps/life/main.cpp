#include "life.hpp"

int main(int argc, char** argv) { return throng::run<life::GameOfLife>(argc, argv); }
