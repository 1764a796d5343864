#include "ants.hpp"

int main(int argc, char** argv) { return throng::run<ants::Ants>(argc, argv); }
