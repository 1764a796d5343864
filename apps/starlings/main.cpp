#include "starlings.hpp"

int main(int argc, char** argv) { return throng::run<starlings::Starlings>(argc, argv); }
