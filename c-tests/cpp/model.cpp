// Applies the same seeded random operations to our sets and to std::set or std::multiset (the
// model), and compares the results.

#include <random>
#include <set>
#include <vector>

#include "harness.hpp"

namespace {

template <class Ours, class Model>
class differential_test {
  using T = typename Ours::value_type;
  using iterator = typename Ours::iterator;
  using model_iterator = typename Model::iterator;

 public:
  differential_test(fusionset::nodes kind, std::uint64_t key_spread)
      : ours(kind), spread(key_spread), random(key_spread) {}

  void run() {
    for (int step = 0; step < 1500; ++step) {
      change();
      query(random_key());
      walk_bookmark();
      if (step % 100 == 0) compare_all();
    }
    compare_all();
  }

 private:
  // Usually one of `spread` values around zero, and sometimes the least or the greatest T.
  T random_key() {
    if (random() % 50 == 0) {
      return random() % 2 ? std::numeric_limits<T>::max() : std::numeric_limits<T>::lowest();
    }
    const auto n = static_cast<std::int64_t>(random() % spread - spread / 2);
    return std::is_integral_v<T> ? static_cast<T>(n) : static_cast<T>(static_cast<double>(n) / 4);
  }

  std::optional<T> at(model_iterator it) const {
    return it == model.end() ? std::nullopt : std::optional(*it);
  }

  std::optional<T> before(model_iterator it) const {
    return it == model.begin() ? std::nullopt : std::optional(*--it);
  }

  std::uint64_t rank(model_iterator it) const { return std::distance(model.begin(), it); }

  void check_same(const iterator& a, model_iterator b) const {
    CHECK(a == ours.nth(rank(b)));
    CHECK(b == model.end() ? a == ours.end() : *a == *b);
  }

  void check_same(const std::pair<iterator, bool>& a, std::pair<model_iterator, bool> b) const {
    check_same(a.first, b.first);
    CHECK(a.second == b.second);
  }

  // Moves the bookmark past a range that is about to be erased, because erasing an element
  // invalidates the model's iterators to it.
  void move_bookmark_off(model_iterator first, model_iterator last) {
    for (; first != last; ++first) {
      if (first == model_bookmark) ++model_bookmark, ++bookmark;
    }
  }

  void change() {
    const T k = random_key();
    const std::uint64_t from = random() % (model.size() + 1);
    const auto first = std::next(model.begin(), from);
    switch (random() % 8) {
      case 0:
        move_bookmark_off(model.lower_bound(k), model.upper_bound(k));
        CHECK(ours.erase(k) == model.erase(k));
        break;
      case 1:
        if (first == model.end()) break;
        move_bookmark_off(first, std::next(first));
        check_same(ours.erase(ours.nth(from)), model.erase(first));
        break;
      case 2: {
        const std::uint64_t n = std::min<std::uint64_t>(random() % 20, model.size() - from);
        const auto last = std::next(first, n);
        move_bookmark_off(first, last);
        check_same(ours.erase(ours.nth(from), ours.nth(from + n)), model.erase(first, last));
        break;
      }
      case 3: {
        std::vector<T> keys(random() % 30);
        for (T& each : keys) each = random_key();
        ours.insert(keys.begin(), keys.end());
        for (const T each : keys) model.insert(each);
        break;
      }
      default:
        check_same(ours.insert(k), model.insert(k));
    }
    CHECK(ours.size() == model.size());
  }

  void query(T k) const {
    const auto lower = model.lower_bound(k), upper = model.upper_bound(k);
    check_same(ours.lower_bound(k), lower);
    check_same(ours.upper_bound(k), upper);
    check_same(ours.find(k), lower == upper ? model.end() : lower);
    CHECK(ours.contains(k) == (lower != upper));
    CHECK(ours.count(k) == model.count(k));
    CHECK(ours.rank(k) == rank(lower));
    CHECK(ours.select(rank(lower)) == at(lower));
    CHECK(ours.pred(k) == before(lower));
    CHECK(ours.floor(k) == before(upper));
    CHECK(ours.succ(k) == at(lower));
    CHECK(ours.higher(k) == at(upper));
  }

  // The bookmark is one iterator that is kept through every change. It often stays still for
  // several changes, and then takes up to 39 steps.
  void walk_bookmark() {
    const bool forwards = random() % 2;
    for (auto steps = random() % 3 ? 0 : random() % 40; steps > 0; --steps) {
      if (model_bookmark == (forwards ? model.end() : model.begin())) break;
      std::advance(bookmark, forwards ? 1 : -1);
      std::advance(model_bookmark, forwards ? 1 : -1);
      CHECK(model_bookmark == model.end() || *bookmark == *model_bookmark);
    }
    check_same(bookmark, model_bookmark);
  }

  void compare_all() const {
    CHECK(std::equal(model.begin(), model.end(), ours.begin(), ours.end()));
    CHECK(std::equal(model.rbegin(), model.rend(), ours.rbegin(), ours.rend()));
    const auto bytes = ours.serialize();
    CHECK(Ours::deserialize(bytes.data(), bytes.size()) == ours);
  }

  Ours ours;
  Model model;
  iterator bookmark = ours.end();
  model_iterator model_bookmark = model.end();
  std::uint64_t spread;
  std::mt19937_64 random;
};

template <class Ours, class Model>
void run_differential_tests() {
  using fusionset::nodes;
  constexpr bool is_multi = std::is_same_v<Model, std::multiset<typename Model::key_type>>;
  for (const auto kind : {nodes::vector, nodes::fusion, nodes::worst_case}) {
    if (is_multi && kind == nodes::worst_case) continue;
    for (const std::uint64_t spread : {12ull, 3000ull, 1ull << 62}) {
      differential_test<Ours, Model>(kind, spread).run();
    }
  }
}

}  // namespace

TEST(set_of_uint64) { run_differential_tests<u64_set, std::set<std::uint64_t>>(); }
TEST(set_of_int8) { run_differential_tests<fusionset::set<std::int8_t>, std::set<std::int8_t>>(); }
TEST(set_of_double) { run_differential_tests<double_set, std::set<double>>(); }

TEST(multiset_of_int64) {
  run_differential_tests<fusionset::multiset<std::int64_t>, std::multiset<std::int64_t>>();
}
