// Tests lazy views of damaged bytes. Their answers mean nothing, but every loop must end, and the
// damage must not spread to a clone or a file.

#include <random>
#include <string>
#include <vector>

#include "harness.hpp"

namespace {

using bytes = std::vector<std::uint8_t>;
using u64 = std::uint64_t;

constexpr std::size_t header_size = 36;

// Returns keys that freeze to sparse blocks, bitmaps and runs, and to enough blocks for an index.
std::vector<u64> mixed_keys() {
  std::mt19937_64 random(1);
  std::vector<u64> keys;
  u64 key = 0;
  for (const u64 max_gap : {u64{1} << 50, u64{4}, u64{900}}) {
    for (int i = 0; i < 500; ++i) keys.push_back(key += 1 + random() % max_gap);
    key += u64{1} << 20;
    for (int i = 0; i < 100; ++i) keys.push_back(++key);
    key += u64{1} << 52;
  }
  return keys;
}

template <class Call>
bool reports_damage(Call call) {
  try {
    call();
  } catch (const std::runtime_error& error) {
    return std::string(error.what()).find("damaged") != std::string::npos;
  }
  return false;
}

// Returns a function to call at each step of a loop, which fails the test if the loop goes on for
// too long. Damage can repeat elements, so a loop may be longer than its view.
auto step_counter(u64 view_size) {
  return [left = 100 * view_size](const auto&) mutable { CHECK(--left > 0); };
}

const auto iterate = [](const auto& view, u64 probe) {
  auto count = step_counter(view.size());
  for (const auto element : view) count(element);
  for (auto it = view.rbegin(); it != view.rend(); ++it) count(*it);
  for (auto it = view.end(); it != view.begin();) count(*--it);
  for (auto it = std::prev(view.end()); it != view.end(); --it) count(*it);
  for (auto cursor = view.seek(0); cursor; cursor.next()) count(*cursor);
  for (auto cursor = view.seek_rank(view.size() - 1); cursor; cursor.prev()) count(*cursor);
  const auto first = view.lower_bound(probe / 2), last = view.upper_bound(probe);
  try {
    for (auto it = first; it != last; ++it) count(0);
  } catch (const std::runtime_error&) {  // The loop has missed `last`, and reached end().
  }
};

// A copy of an iterator has no buffer, so each step of these loops is a search by key.
const auto step_by_searches = [](const auto& view, u64) {
  auto count = step_counter(view.size());
  for (auto it = view.begin(); it != view.end(); it = std::next(it)) count(*it);
  for (auto it = view.end(); it != view.begin(); it = std::prev(it)) count(0);
};

template <class Container, class Loops>
void check_damaged_views_of(const Container& source, const std::vector<u64>& keys, Loops loops) {
  const bytes intact = source.freeze();
  std::mt19937_64 random(2);
  for (int round = 0; round < 300; ++round) {
    bytes damaged = intact;
    // Every other round aims at the indexes and the directory, which follow the header.
    const std::size_t span = round % 2 ? 640 : intact.size() - header_size;
    for (int i = 0; i <= round % 7; ++i) {
      damaged.at(header_size + random() % span) ^= static_cast<std::uint8_t>(1 + random() % 255);
    }
    CHECK(reports_damage([&] { return Container::view(damaged); }));
    fusionset::read_only<Container> view;
    if (reports_damage([&] { view = Container::view(damaged, fusionset::validation::lazy); })) {
      continue;
    }
    loops(view, keys[random() % keys.size()]);
    CHECK(!view.check() && reports_damage([&] { return view.clone(); }));
    CHECK(reports_damage([&] { return view.serialize(); }));
    CHECK(reports_damage([&] { return view.freeze(); }));
  }
}

}  // namespace

TEST(loops_over_a_damaged_set_end) {
  const std::vector<u64> keys = mixed_keys();
  check_damaged_views_of(u64_set(keys.begin(), keys.end()), keys, iterate);
}

TEST(loops_of_searches_over_a_damaged_set_end) {
  const std::vector<u64> keys = mixed_keys();
  check_damaged_views_of(u64_set(keys.begin(), keys.end()), keys, step_by_searches);
}

TEST(loops_over_a_damaged_multiset_end) {
  const std::vector<u64> keys = mixed_keys();
  fusionset::multiset<u64> multiset;
  for (const u64 key : keys) multiset.insert_copies(key, 1 + key % 3);
  check_damaged_views_of(multiset, keys, iterate);
  check_damaged_views_of(multiset, keys, step_by_searches);
}

TEST(loops_over_a_damaged_map_end) {
  const std::vector<u64> keys = mixed_keys();
  fusionset::map<u64, int> map;
  for (const u64 key : keys) map.insert_or_assign(key, static_cast<int>(key % 1000));
  check_damaged_views_of(map, keys, iterate);
  check_damaged_views_of(map, keys, step_by_searches);
}
