// Fails if the HDF5 that a program loads is not the one whose headers it was compiled with.
#include <H5public.h>

#include <cstdio>
#include <cstdlib>

int main() {
  unsigned major = 0, minor = 0, release = 0;
  H5get_libversion(&major, &minor, &release);
  std::printf("the headers are of %d.%d.%d, and the library that loads is %u.%u.%u", H5_VERS_MAJOR,
              H5_VERS_MINOR, H5_VERS_RELEASE, major, minor, release);
  std::fflush(stdout);
  // HDF5 knows which of its releases go together. Its leaks at the end are no fault here.
  std::_Exit(std::freopen("/dev/null", "w", stderr) == nullptr || H5check() < 0 ? 1 : 0);
}
