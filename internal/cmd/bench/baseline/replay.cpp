// Replay writes a network again and again, each time later and with three quarters of its nodes new. So a network of any
// size can be piped into an ingest, without a file of that size.
//
//   replay FILE ROUNDS [hex]
//
// FILE has "u v t" lines in time order. With hex, ids are "0x" and 40 hexadecimal digits, like Ethereum's addresses.
#include <algorithm>
#include <charconv>
#include <cinttypes>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Edge {
  uint64_t u, v;
  int64_t t;
};

// mix gives each number another that looks random.
static uint64_t mix(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

// put_address writes the 42 bytes that stand for a node, and returns their end. It has room for 50.
static char* put_address(char* out, uint64_t node) {
  static const std::vector<uint16_t> two_digits = [] {
    const char* digits = "0123456789abcdef";
    std::vector<uint16_t> table;
    for (int byte = 0; byte < 256; byte++) table.push_back(digits[byte & 15] | digits[byte >> 4] << 8);
    return table;
  }();
  out[0] = '0';
  out[1] = 'x';
  char* next = out + 2;
  for (int word = 1; word <= 3; word++) {
    uint64_t bits = mix(3 * node + word);
    for (int byte = 0; byte < 8; byte++) {
      uint16_t pair = two_digits[bits >> 8 * byte & 255];
      *next++ = pair & 255;
      *next++ = pair >> 8;
    }
  }
  return out + 42;
}

static void flush(char* start, char* end) {
  if (fwrite(start, 1, end - start, stdout) != size_t(end - start)) exit(1);
}

int main(int argc, char** argv) {
  FILE* in = argc >= 3 ? fopen(argv[1], "r") : nullptr;
  if (!in) {
    fputs("usage: replay FILE ROUNDS [hex]\n", stderr);
    return 2;
  }
  const int rounds = atoi(argv[2]);
  const bool hex = argc > 3;

  std::vector<Edge> edges;
  uint64_t nodes = 0;
  for (Edge e; fscanf(in, "%" SCNu64 " %" SCNu64 " %" SCNd64, &e.u, &e.v, &e.t) == 3;) {
    edges.push_back(e);
    nodes = std::max({nodes, e.u + 1, e.v + 1});
  }
  if (edges.empty()) return 0;
  // The last thousandth of the edges trails off over a long time, and is left out so that the rounds join without a lull.
  const int64_t start = edges[0].t;
  const int64_t span = edges[edges.size() - std::max<size_t>(1, edges.size() / 1000)].t - start;

  std::vector<char> buffer(1 << 20);
  char* out = buffer.data();
  for (int round = 0; round < rounds; round++) {
    for (const Edge& e : edges) {
      if (e.t - start >= span) break;
      for (uint64_t node : {e.u, e.v}) {
        if (node % 4 != 0) node += round * nodes;
        out = hex ? put_address(out, node) : std::to_chars(out, out + 24, node).ptr;
        *out++ = ' ';
      }
      out = std::to_chars(out, out + 24, e.t + round * span).ptr;
      *out++ = '\n';
      if (out > buffer.data() + buffer.size() - 256) {
        flush(buffer.data(), out);
        out = buffer.data();
      }
    }
  }
  flush(buffer.data(), out);
  return fflush(stdout) != 0;
}
