#include "neighbours.hpp"

int main(int argc, char** argv) { return throng::run<neighbours::Neighbours>(argc, argv); }
