// The TEST and CHECK macros of the C++ suite. A failed check ends its test, and the others still
// run.

#ifndef FUSIONSET_TEST_HARNESS_HPP
#define FUSIONSET_TEST_HARNESS_HPP

// The suite instantiates every template, and so shows that none of them draws this warning.
#pragma GCC diagnostic error "-Wshadow"

#include <algorithm>
#include <cstdint>
#include <fusionset.hpp>
#include <initializer_list>

// What a failed check throws. It is not a std::exception, so that CHECK_THROWS cannot catch it.
struct failure {
  const char* file;
  int line;
  const char* text;
};

bool add_test(const char* name, void (*body)());
void check(bool holds, const char* file, int line, const char* text);

#define TEST(name)                                        \
  static void name();                                     \
  static const bool name##_added = add_test(#name, name); \
  static void name()

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), __FILE__, __LINE__, #__VA_ARGS__)

#define CHECK_THROWS(Exception, ...)                                        \
  try {                                                                     \
    (void)(__VA_ARGS__);                                                    \
    throw failure{__FILE__, __LINE__, #__VA_ARGS__ " throws " #Exception}; \
  } catch (const Exception&) {                                              \
  }

// Whether iterating over `set` gives exactly `keys`.
template <class Set>
bool holds(const Set& set, std::initializer_list<typename Set::value_type> keys) {
  return set.size() == keys.size() && std::equal(keys.begin(), keys.end(), set.begin(), set.end());
}

using u64_set = fusionset::set<std::uint64_t>;
using int_set = fusionset::set<int>;
using int_multiset = fusionset::multiset<int>;
using double_set = fusionset::set<double>;

#endif
