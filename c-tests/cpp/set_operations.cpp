// Tests set algebra, weights, absent values, Roaring bitmaps, float keys and type deduction.

#include <random>
#include <vector>

#include "harness.hpp"

using roaring = fusionset::roaring_format;
using std::invalid_argument;

// Explicit instantiation checks that the members compile for these key types too.
template class fusionset::set<double>;
template class fusionset::multiset<float>;
template class fusionset::map<char, bool>;
template class fusionset::leaderboard<long>;

template <class Set>
static void compare_with_standard_algorithms() {
  std::mt19937 random(3);
  const auto random_set = [&] {
    Set set;
    for (auto n = random() % 300 >> random() % 8; n > 0; --n) set.insert(random() % 200);
    return set;
  };
  for (int round = 0; round < 50; ++round) {
    const Set a = random_set(), b = random_set();
    Set either, both, only_a, just_one;
    const auto into = [](Set& set) { return std::inserter(set, set.end()); };
    std::set_union(a.begin(), a.end(), b.begin(), b.end(), into(either));
    std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), into(both));
    std::set_difference(a.begin(), a.end(), b.begin(), b.end(), into(only_a));
    std::set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(), into(just_one));
    CHECK((Set(a) |= b) == either && (Set(a) &= b) == both && (Set(a) -= b) == only_a);
    CHECK((Set(a) ^= b) == just_one && (a ^ b) == just_one);
    CHECK(a.is_subset(b) == only_a.empty() && b.is_superset(a) == only_a.empty());
    CHECK(a.is_disjoint(b) == both.empty());
#if __cplusplus >= 202002L
    CHECK((a <=> b) == (std::vector(a.begin(), a.end()) <=> std::vector(b.begin(), b.end())));
    CHECK((a <=> Set(a)) == 0);
#endif
  }
}

TEST(algebra_in_place) {
  compare_with_standard_algorithms<int_set>();
  compare_with_standard_algorithms<int_multiset>();

  int_set a{1, 2, 3}, moved_from{9};
  const int_set b = std::move(moved_from);
  auto it = a.begin();
  a -= {2};
  CHECK(*++it == 3 && holds(a |= moved_from, {1, 3}) && holds(moved_from ^= b, {9}));
  CHECK((a &= int_set()).empty());
}

TEST(copies_are_weights) {
  constexpr std::uint64_t many = std::uint64_t{1} << 60;
  fusionset::multiset<double> set{2.5};
  set.insert_copies(-1, many);
  CHECK(set.erase_copies(-1, 2) == 2 && set.erase_copies(7, 2) == 0 && set.distinct() == 2);
  CHECK(set.rank(0) == many - 2 && set.select(many - 2) == 2.5);
  CHECK(*set.erase(set.nth(1), set.nth(many - 3)) == -1);
  using counted = std::vector<std::pair<double, std::uint64_t>>;
  CHECK(set.counts() == counted{{-1, 2}, {2.5, 1}} && set.counts(0, 5) == counted{{2.5, 1}});
  CHECK_THROWS(invalid_argument, set.insert_copies(1, -1));
  CHECK_THROWS(std::length_error, set.insert_copies(1, 8 * many));
}

TEST(absent_values_and_ranges_stay_within_the_type) {
  fusionset::set<std::int8_t> set{-128, 5};
  CHECK(set.insert_range(0, 127) == 127 && set.insert_range(1, 0) == 0);
  CHECK(set.next_absent(-1000) == -127 && set.next_absent(-1.5) == -1 && !set.next_absent(0));
  CHECK(set.select_absent(0) == -127 && set.select_absent(126) == -1);
  CHECK(!set.select_absent(127) && !set.select_absent(-1) && !set.select_absent(UINT64_MAX));
  CHECK_THROWS(invalid_argument, set.insert_range(0, 128));
  CHECK_THROWS(std::length_error, u64_set().insert_range(0, UINT64_MAX));
  const auto moved = std::move(set);
  CHECK(set.next_absent(3) == 3 && u64_set().select_absent(UINT64_MAX) == UINT64_MAX);
}

TEST(roaring_bitmaps_round_trip_within_their_limits) {
  const u64_set narrow{3, 70000}, wide{UINT64_MAX};
  const auto bytes = narrow.to_roaring(roaring::bits32), more = wide.to_roaring(roaring::bits64);
  CHECK(u64_set::from_roaring(bytes.data(), bytes.size(), roaring::bits32) == narrow);
  CHECK(u64_set::from_roaring(more.data(), more.size(), roaring::bits64) == wide);
  CHECK_THROWS(invalid_argument, wide.to_roaring(roaring::bits32));
  CHECK_THROWS(std::length_error,
               u64_set::from_roaring(bytes.data(), bytes.size(), roaring::bits32, 1));
  CHECK_THROWS(std::runtime_error, fusionset::set<std::uint16_t>::from_roaring(
                                       bytes.data(), bytes.size(), roaring::bits32));
}

TEST(floats_never_round) {
  fusionset::set set{0.1f, -0.0f, std::numeric_limits<float>::infinity()};
  CHECK(set.contains(0.1f) && !set.contains(0.1) && set.succ(0.1) == 0.1f && set.rank(1e300) == 2);
  CHECK_THROWS(invalid_argument, set.insert(0.1));
  CHECK_THROWS(invalid_argument, set.insert(1e300));
  CHECK_THROWS(invalid_argument, set.insert((1 << 24) + 1));
  const auto bytes = set.serialize(), doubles = double_set{0.1}.serialize();
  CHECK(double_set::deserialize(bytes.data(), bytes.size()).contains(0.1f));
  CHECK(decltype(set)::deserialize(bytes.data(), bytes.size()) == set);
  CHECK_THROWS(std::runtime_error, decltype(set)::deserialize(doubles.data(), doubles.size()));
}

TEST(the_type_of_key_is_deduced) {
  const std::vector keys{2, 1, 2};
  const fusionset::set one{7}, all(keys.begin(), keys.end(), fusionset::nodes::fusion), copy(all);
  const fusionset::multiset listed{2, 1, 2}, copied(keys.begin(), keys.end());
  static_assert(std::is_same_v<decltype(one), const int_set>);
  CHECK(holds(one, {7}) && holds(copy, {1, 2}) && listed == copied && copied.size() == 3);
}
