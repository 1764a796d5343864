#include "crowd.hpp"

int main(int argc, char** argv) { return throng::run<crowd::Crowd>(argc, argv); }
