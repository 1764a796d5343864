#include "wolfsheep.hpp"

int main(int argc, char** argv) { return throng::run<wolfsheep::WolfSheep>(argc, argv); }
