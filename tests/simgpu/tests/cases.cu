// Programs with known outcomes, one for each first argument. Status 1 is a wrong result.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <cub/cub.cuh>
#include <numeric>
#include <random>
#include <string>
#include <vector>

using Word = std::uint64_t;
using Words = std::vector<Word>;
constexpr int count = 1 << 14, block = 256;

Word* to_device(const Words& words) {
  Word* out = nullptr;
  cudaMalloc(&out, words.size() * sizeof(Word));
  cudaMemcpy(out, words.data(), words.size() * sizeof(Word), cudaMemcpyHostToDevice);
  return out;
}

Words to_host(const Word* words, int size = count) {
  Words out(size);
  cudaMemcpy(out.data(), words, size * sizeof(Word), cudaMemcpyDeviceToHost);
  return out;
}

__device__ int me() { return blockIdx.x * blockDim.x + threadIdx.x; }

template <class T>
__host__ __device__ Word bits(T value) {
  Word out = 0;
  memcpy(&out, &value, sizeof value);
  return out;
}

__host__ __device__ Word mixture(Word x) {
  const auto low = std::int32_t(x), high = std::int32_t(x >> 33) | 1;
  const float f = float(low) / float(high);
  const double d = double(std::int64_t(x)) / high;
  Word out = x / Word(high) ^ Word(low % high) ^ Word(low >> (x >> 59)) ^ Word(std::int8_t(x));
  out = out * 31 + bits(sqrtf(fabsf(f)) * f + 0.1F) + bits(floorf(f)) + bits(f * 1e-40F);
  out = out * 31 + bits(sqrt(fabs(d)) * d - 0.1) + bits(float(d)) + Word(std::int64_t(d / 3));
  for (Word n = x % 200 + 1; n > 1; ++out) n = n % 2 ? 3 * n + 1 : n / 2;  // lanes part here
  return out;
}

__global__ void mix(Word* words) { words[me()] = mixture(words[me()]); }

__global__ void reverse_blocks(Word* words, bool barrier) {
  __shared__ Word tile[block];
  tile[threadIdx.x] = words[me()];
  if (barrier) __syncthreads();
  words[me()] = tile[block - 1 - threadIdx.x];
}

__global__ void tally(const Word* words, Word* bins) {
  atomicAdd(reinterpret_cast<unsigned long long*>(bins + words[me()] % 7), 1ULL);
}

__global__ void last_writer(Word* word) { *word = me(); }
__global__ void bump(Word* words, int stride) { words[me() * stride] += 1; }

// Runs one of CUB's algorithms, which first asks for the size of its scratch memory.
template <class Algorithm>
void with_scratch(Algorithm algorithm) {
  std::size_t bytes = 0;
  void* scratch = nullptr;
  algorithm(scratch, bytes);
  cudaMalloc(&scratch, bytes);
  algorithm(scratch, bytes);
}

int main(int, char** argv) {
  const std::string name = argv[1];
  Words words(count);
  std::generate(words.begin(), words.end(), std::mt19937_64(7));
  Word *in = to_device(words), *out = to_device(Words(count));

  if (name == "arithmetic") {
    mix<<<count / block, block>>>(in);
    std::transform(words.begin(), words.end(), words.begin(), mixture);
    return to_host(in) != words;
  }
  if (name == "barrier" || name == "no-barrier") {
    reverse_blocks<<<count / block, block>>>(in, name == "barrier");
    for (auto at = words.begin(); at != words.end(); at += block) std::reverse(at, at + block);
    return to_host(in) != words;
  }
  if (name == "atomics") {
    tally<<<count / block, block>>>(in, out);
    Words bins(7);
    for (const Word word : words) ++bins[word % 7];
    return to_host(out, 7) != bins;
  }
  if (name == "sort") {
    with_scratch([&](void* at, std::size_t& bytes) {
      cub::DeviceRadixSort::SortKeys(at, bytes, in, out, count);
    });
    std::sort(words.begin(), words.end());
    return to_host(out) != words;
  }
  if (name == "scan") {
    with_scratch([&](void* at, std::size_t& bytes) {
      cub::DeviceScan::InclusiveSum(at, bytes, in, out, count);
    });
    std::partial_sum(words.begin(), words.end(), words.begin());
    return to_host(out) != words;
  }
  if (name == "order") {
    last_writer<<<count / block, block>>>(out);
    return to_host(out, 1)[0] != count - 1;
  }
  if (name == "host-reads-device") return *static_cast<volatile Word*>(in) == 0;
  if (name == "freed") cudaFree(in);
  const int blocks = name == "past-end" ? count / block + 1 : 1;
  bump<<<blocks, block>>>(name == "device-reads-host" ? words.data() : in,
                          name == "strided" ? 4 : 1);
  return cudaDeviceSynchronize();
}
