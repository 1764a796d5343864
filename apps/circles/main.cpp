#include "circles.hpp"

int main(int argc, char** argv) { return throng::run<circles::Circles>(argc, argv); }
