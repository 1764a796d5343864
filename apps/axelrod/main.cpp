#include "axelrod.hpp"

int main(int argc, char** argv) { return throng::run<axelrod::Axelrod>(argc, argv); }
