#include "schelling.hpp"

int main(int argc, char** argv) { return throng::run<schelling::Schelling>(argc, argv); }
