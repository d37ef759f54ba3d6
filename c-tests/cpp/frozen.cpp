// Tests freezing, views, their refusals, and roaring_length.

#include <cstdio>
#include <random>
#include <string>
#include <system_error>
#include <vector>

#include "harness.hpp"

namespace {

using bytes = std::vector<std::uint8_t>;
using fusionset::read_only;
using fusionset::validation;
using int_map = fusionset::map<int, int>;
using i64_set = fusionset::set<std::int64_t>;

struct temp_file {
  const std::string path = "fusionset-test-" + std::to_string(std::random_device()()) + ".tmp";
  ~temp_file() { std::remove(path.c_str()); }
};

template <class Container, class Bytes, class = void>
constexpr bool can_view = false;
template <class Container, class Bytes>
constexpr bool can_view<Container, Bytes, decltype(void(Container::view(std::declval<Bytes>())))> =
    true;

static_assert(can_view<int_set, bytes&> && can_view<read_only<int_map>, const bytes&>);
static_assert(!can_view<int_set, bytes> && !can_view<int_map, const bytes>);
static_assert(!can_view<fusionset::leaderboard<int>, bytes&>);
static_assert(std::is_same_v<decltype(int_multiset::open("")), read_only<int_multiset>>);

template <class Call>
std::string error_of(Call call) {
  try {
    call();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "none";
}

// Whether a checked view and a lazy view both throw an exception whose message has `cause`.
template <class Container>
bool refuses(const bytes& data, const char* cause) {
  for (const validation how : {validation::full, validation::lazy}) {
    const std::string error = error_of([&] { return Container::view(data, how); });
    if (error.find(cause) == std::string::npos) return false;
  }
  return true;
}

TEST(loading_a_frozen_set_says_to_open_it) {
  const bytes frozen = int_set{1}.freeze();
  const auto load = [&] { return int_set::deserialize(frozen.data(), frozen.size()); };
  CHECK(error_of(load).find("a frozen file must be opened") != std::string::npos);
}

template <class Container>
void check_views_of(Container source) {
  const bytes frozen = source.freeze();
  CHECK(frozen.size() == source.frozen_size() && source.snapshot().freeze() == frozen);
  bytes unaligned = frozen;
  unaligned.insert(unaligned.begin(), 0);
  const temp_file file;
  source.save_frozen(file.path);
  for (const validation how : {validation::full, validation::lazy}) {
    const read_only<Container> views[] = {Container::view(frozen, how),
                                          Container::view(&unaligned[1], frozen.size(), how),
                                          read_only<Container>::open(file.path, how)};
    for (const auto& view : views) {
      CHECK(view.check() && view == source && view.clone() == source);
      CHECK(std::equal(view.begin(), view.end(), source.begin(), source.end()));
      CHECK(std::equal(view.rbegin(), view.rend(), source.rbegin(), source.rend()));
      CHECK(std::prev(view.begin()) == view.end() && std::next(view.end()) == view.end());
      CHECK(view.rank(700) == source.rank(700) && view.pred(700) == source.pred(700));
      CHECK(view.freeze() == frozen && view.serialize() == source.serialize());
    }
  }
}

std::uint32_t label_in(const bytes& frozen) { return frozen.at(11); }

void append(bytes& out, std::uint64_t number, int size) {
  for (int i = 0; i < size; ++i) out.push_back(static_cast<std::uint8_t>(number >> 8 * i));
}

std::uint32_t crc32(const bytes& data) {
  std::uint32_t crc = ~0u;
  for (const std::uint8_t byte : data) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
  }
  return ~crc;
}

// Returns the unlabelled frozen set of `count` consecutive keys, as docs/format.md defines it.
bytes frozen_run(std::uint64_t first, std::uint64_t count) {
  bytes file{0x89, 'F', 'U', 'S', 'F', 'R', 'Z', '\n', 1, 0, 0, 0, 1, 0, 0, 0}, header_checksum;
  append(file, count, 8);
  append(file, count, 8);
  append(header_checksum, crc32(file), 4);
  for (const std::uint64_t field : {first, std::uint64_t{0}, std::uint64_t{60}}) {
    append(file, field, 8);
  }
  append(file, crc32(file), 4);
  file.insert(file.begin() + 32, header_checksum.begin(), header_checksum.end());
  return file;
}

}  // namespace

TEST(a_view_answers_as_its_container_does) {
  int_set set;
  int_multiset multiset;
  int_map map;
  for (int i = -1500; i < 1500; ++i) {
    set.insert(i < 0 ? i * 37 : i);
    multiset.insert(i / 3 * 11);
    map.insert_or_assign(i * 5, -i);
  }
  check_views_of(set);
  check_views_of(multiset);
  check_views_of(map);
  check_views_of(int_set());
  check_views_of(int_map());
  check_views_of(fusionset::set<float>{-1.5f, 0.0f, 1e30f});
}

TEST(a_moved_from_container_freezes_as_an_empty_one) {
  int_multiset moved_from{1};
  const int_multiset other = std::move(moved_from);
  const bytes empty = int_multiset().freeze();
  CHECK(moved_from.freeze() == empty && moved_from.frozen_size() == empty.size());
  CHECK(read_only<int_map>().frozen_size() == int_map().freeze().size());
  const temp_file file;
  read_only<int_multiset>().save_frozen(file.path);
  CHECK(int_multiset::open(file.path).empty());
}

TEST(a_view_of_2_to_the_62_keys_opens_at_once) {
  const std::uint64_t count = std::uint64_t{1} << 62;
  const bytes run = frozen_run(fs_key_from_i64(0), count);
  for (const validation how : {validation::full, validation::lazy}) {
    CHECK(u64_set::view(run, how).size() == count && double_set::view(run, how).min() == 0.0);
    CHECK(*i64_set::view(run, how).rbegin() == static_cast<std::int64_t>(count - 1));
  }
  CHECK(refuses<int_set>(run, "a saved key does not fit the key type, int32_t"));
  CHECK(refuses<fusionset::set<float>>(run, "a saved key does not fit the key type, float"));
}

TEST(what_is_made_from_a_view_has_the_label_of_its_type) {
  const bytes run = frozen_run(fs_key_from_i64(-1), 3);
  const auto view = int_set::view(run);
  CHECK(holds(view, {-1, 0, 1}) && view.freeze() == run);
  CHECK(label_in(view.clone().freeze()) == FUSIONSET_KEYS_I64);
  CHECK(label_in((view | view).freeze()) == FUSIONSET_KEYS_I64);
  CHECK(holds(view - int_set{0}, {-1, 1}));
}

TEST(each_refusal_of_a_view_names_its_cause) {
  const bytes set = int_set{1, 5}.freeze(), map = int_map{{1, 2}}.freeze();
  CHECK(refuses<double_set>(set, "the saved keys are int64_t, not double"));
  CHECK(refuses<int_multiset>(set, "a frozen set cannot be opened as a multiset"));
  CHECK(refuses<int_set>(int_multiset{1}.freeze(), "a frozen multiset cannot be opened as a set"));
  CHECK(refuses<int_map>(set, "a frozen set or multiset cannot be opened as a map"));
  CHECK(refuses<int_set>(map, "a frozen map cannot be opened as a set"));
  CHECK(refuses<int_set>(int_set{1}.serialize(), "read it with load or deserialize"));
  CHECK(refuses<int_map>({}, "the data is not frozen"));
  CHECK(refuses<int_set>(bytes(set.begin(), set.end() - 1), "cut short"));
  bytes newer = set;
  newer[8] = 2;
  CHECK(refuses<int_set>(newer, "newer version"));
  CHECK_THROWS(std::invalid_argument, int_set::view(set, static_cast<validation>(1)));
}

TEST(even_a_lazy_view_refuses_values_that_are_too_wide) {
  const bytes wide = fusionset::map<int, std::int64_t>{{1, INT64_MAX}}.freeze();
  const std::string error = "fusionset: a saved value does not fit the value type";
  CHECK(error_of([&] { return int_map::view(wide); }) == error);
  CHECK(error_of([&] { return int_map::view(wide, validation::lazy); }) == error);
}

TEST(opening_names_the_file_that_it_refuses) {
  const temp_file file;
  CHECK_THROWS(std::system_error, int_set::open(file.path));
  CHECK_THROWS(std::system_error, int_map::open("."));
  CHECK_THROWS(std::system_error, int_set().save_frozen(file.path + "/file"));
  CHECK_THROWS(std::invalid_argument, int_set::open(std::string("a\0b", 3)));
  int_set{1}.save(file.path);
  CHECK(error_of([&] { return int_set::open(file.path); }).find(file.path) != std::string::npos);
}

TEST(a_view_keeps_its_answers_when_its_file_is_replaced) {
  const temp_file file;
  int_set{1, 2}.save_frozen(file.path);
  const auto old = int_set::open(file.path);
  int_set{3}.save_frozen(file.path);
  CHECK(holds(old, {1, 2}) && holds(int_set::open(file.path), {3}));
}

TEST(roaring_length_separates_two_bitmaps) {
  using fusionset::roaring_format;
  for (const auto format : {roaring_format::bits32, roaring_format::bits64}) {
    bytes data = u64_set{1, 70000}.to_roaring(format);
    const bytes second = u64_set{9}.to_roaring(format);
    data.insert(data.end(), second.begin(), second.end());
    const std::size_t length = fusionset::roaring_length(data.data(), data.size(), format);
    CHECK(holds(u64_set::from_roaring(data.data(), length, format), {1, 70000}));
    CHECK(holds(u64_set::from_roaring(&data[length], data.size() - length, format), {9}));
    CHECK_THROWS(std::runtime_error, fusionset::roaring_length(data.data(), length - 1, format));
  }
}
