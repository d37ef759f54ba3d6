// Tests that a saved set records the type of its keys, and that loading checks it.

#include <string>
#include <vector>

#include "harness.hpp"

using bytes = std::vector<std::uint8_t>;
using i64_set = fusionset::set<std::int64_t>;

static std::uint32_t label_in(const bytes& saved) {
  fs_set* set = nullptr;
  CHECK(fs_deserialize(saved.data(), saved.size(), nullptr, &set) == FUSIONSET_OK);
  const std::uint32_t label = fs_key_type(set);
  fs_free(set);
  return label;
}

template <class Set>
static Set load_as(const bytes& saved) {
  return Set::deserialize(saved.data(), saved.size());
}

template <class Set>
static std::string load_error(const bytes& saved) {
  try {
    load_as<Set>(saved);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "none";
}

TEST(however_a_set_was_made_it_is_saved_with_its_label) {
  CHECK(label_in(fusionset::set<std::uint8_t>().serialize()) == FUSIONSET_KEYS_U64);
  CHECK(label_in(int_multiset{1, 1}.serialize()) == FUSIONSET_KEYS_I64);
  double_set moved_from{1.5}, cleared{2.5};
  const double_set set = std::move(moved_from);
  cleared.clear();
  for (const double_set& made : {set, moved_from, cleared, moved_from | set, set - set}) {
    CHECK(label_in(made.serialize()) == FUSIONSET_KEYS_F64);
  }
}

TEST(loading_as_another_type_names_both_types) {
  const bytes reals = double_set{1.5}.serialize(), ints = int_set{1}.serialize();
  CHECK(load_error<i64_set>(reals) == "fusionset: the saved keys are double, not int64_t");
  CHECK(load_error<double_set>(ints) == "fusionset: the saved keys are int64_t, not double");
  CHECK(load_error<int_set>(u64_set().serialize()) ==
        "fusionset: the saved keys are uint64_t, not int32_t");
  CHECK(load_error<fusionset::set<std::uint16_t>>(ints) ==
        "fusionset: the saved keys are int64_t, not uint16_t");
}

TEST(the_width_may_differ_if_the_keys_fit) {
  CHECK(holds(load_as<int_set>(i64_set{-5, 3}.serialize()), {-5, 3}));
  CHECK(load_error<int_set>(i64_set{INT64_MIN}.serialize()) ==
        "fusionset: a saved key does not fit the key type, int32_t");
}

TEST(raw_keys_are_saved_again_as_unsigned) {
  CHECK(label_in(load_as<u64_set>(int_set{-5}.serialize()).serialize()) == FUSIONSET_KEYS_U64);
}

static bytes unlabelled(std::uint64_t key) {
  fs_set* set = fs_new();
  CHECK(fs_insert(set, key) == 1);
  bytes saved(fs_serialized_size(set));
  CHECK(fs_serialize(set, saved.data(), saved.size()) == FUSIONSET_OK);
  fs_free(set);
  return saved;
}

TEST(an_unlabelled_file_loads_as_any_type_that_holds_its_keys) {
  const bytes zero = unlabelled(fs_key_from_i64(0));
  CHECK(holds(load_as<int_set>(zero), {0}) && holds(load_as<double_set>(zero), {0.0}));
  CHECK(label_in(load_as<int_set>(zero).serialize()) == FUSIONSET_KEYS_I64);
  CHECK_THROWS(std::runtime_error, load_as<int_set>(unlabelled(0)));
  CHECK_THROWS(std::runtime_error, load_as<double_set>(unlabelled(UINT64_MAX)));      // A NaN.
  CHECK_THROWS(std::runtime_error, load_as<double_set>(unlabelled(UINT64_MAX / 2)));  // -0.0.
}
