#include "outbreak.hpp"

int main(int argc, char** argv) { return throng::run<outbreak::Outbreak>(argc, argv); }
