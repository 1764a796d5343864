#include "tumour.hpp"

int main(int argc, char** argv) { return throng::run<tumour::Tumour>(argc, argv); }
