#include "wealth.hpp"

int main(int argc, char** argv) { return throng::run<wealth::Wealth>(argc, argv); }
