#include "segregation.hpp"

int main(int argc, char** argv) { return throng::run<segregation::Segregation>(argc, argv); }
