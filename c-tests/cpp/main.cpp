// Runs every TEST of the C++ suite. All the files in this directory link into one program.

#include <cstdio>
#include <exception>
#include <vector>

#include "harness.hpp"

namespace {

struct test {
  const char* name;
  void (*body)();
};

std::vector<test>& tests() {
  static std::vector<test> all;
  return all;
}

bool passes(const test& t) {
  try {
    t.body();
    return true;
  } catch (const failure& f) {
    std::printf("FAILED %s: %s:%d: %s\n", t.name, f.file, f.line, f.text);
  } catch (const std::exception& e) {
    std::printf("FAILED %s: threw: %s\n", t.name, e.what());
  }
  return false;
}

}  // namespace

bool add_test(const char* name, void (*body)()) {
  tests().push_back({name, body});
  return true;
}

void check(bool holds, const char* file, int line, const char* text) {
  if (!holds) throw failure{file, line, text};
}

int main() {
  int passed = 0, failed = 0;
  for (const test& t : tests()) ++(passes(t) ? passed : failed);
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed == 0 ? 0 : 1;
}
