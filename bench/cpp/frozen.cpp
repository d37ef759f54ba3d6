// Measures frozen files, through the shared library: opening one beside loading a saved set, the
// queries of a view beside those of a tree, the sizes, and what saving and loading cost. The files
// are in the temporary directory, and in the page cache.

#include <fusionset.h>
#include <unistd.h>

#include <filesystem>
#include <memory>
#include <random>
#include <string>

#include "timing.hpp"

using set_pointer = std::unique_ptr<const fs_set, decltype(&fs_release)>;

static set_pointer own(const fs_set* set) { return {set, fs_release}; }

// A file that is removed when it goes out of scope.
struct temporary_file {
  std::string path;
  explicit temporary_file(const char* suffix)
      : path(std::filesystem::temp_directory_path() /
             ("fusionset-bench-" + std::to_string(getpid()) + suffix)) {}
  ~temporary_file() { std::filesystem::remove(path); }
  double size() const { return static_cast<double>(std::filesystem::file_size(path)); }
};

static set_pointer load(const temporary_file& file, const fs_allocator* allocator = nullptr) {
  fs_set* set = nullptr;
  require(fs_load(file.path.c_str(), allocator, &set) == FUSIONSET_OK);
  return own(set);
}

static set_pointer open(const temporary_file& file, std::uint32_t flags) {
  const fs_set* view = nullptr;
  require(fs_open(file.path.c_str(), flags, nullptr, &view) == FUSIONSET_OK);
  return own(view);
}

// Rising keys. `gap` draws the distance from each to the next.
struct shape {
  const char* name;
  u64 (*gap)(std::mt19937_64&, std::size_t count);
};

static u64 random_gap(std::mt19937_64& bits, std::size_t count) {
  const double mean = 1.8e19 / static_cast<double>(count);
  return 1 + static_cast<u64>(std::exponential_distribution<>(1 / mean)(bits));
}

constexpr shape shapes[] = {
    {"random", random_gap},
    {"timestamps", [](std::mt19937_64& bits, std::size_t) -> u64 { return 1 + bits() % 2000; }},
    {"dense ids", [](std::mt19937_64& bits, std::size_t) -> u64 { return 1 + (bits() % 8 == 0); }},
    {"runs",
     [](std::mt19937_64& bits, std::size_t) -> u64 { return bits() % 500 ? 1 : bits() >> 40; }},
};

// A set of full nodes.
static set_pointer make_set(const shape& keys_of, std::size_t count) {
  std::mt19937_64 bits(1);
  std::vector<u64> keys(count);
  u64 key = 0;
  for (u64& next : keys) next = key += keys_of.gap(bits, count);
  fs_set* set = fs_new();
  require(fs_insert_many(set, keys.data(), count, nullptr) == FUSIONSET_OK);
  return own(set);
}

// Times `make`, and the first rank of the set that it returns. Releasing the set is not timed.
template <class Make>
std::function<run()> until_first_rank(Make make) {
  return [=] {
    set_pointer set = own(nullptr);
    return timed([&] { return fs_rank((set = make()).get(), u64{1} << 63); });
  };
}

// The most memory that loading `file` has at once, divided by that of the set.
static double peak_of_load(const temporary_file& file) {
  struct counts {
    std::size_t live, peak;
  } bytes{};
  const auto alloc = [](void* context, std::size_t size, std::size_t align) {
    auto& [live, peak] = *static_cast<counts*>(context);
    peak = std::max(peak, live += size);
    return ::operator new(size, std::align_val_t{align});
  };
  const auto dealloc = [](void* context, void* block, std::size_t size, std::size_t align) {
    static_cast<counts*>(context)->live -= size;
    ::operator delete(block, std::align_val_t{align});
  };
  const fs_allocator allocator{alloc, dealloc, &bytes};
  const set_pointer set = load(file, &allocator);
  return static_cast<double>(bytes.peak) / static_cast<double>(bytes.live);
}

static void print_opening(std::size_t count) {
  const temporary_file saved(".fset"), frozen(".ffs");
  {
    const set_pointer set = make_set(shapes[0], count);
    require(fs_save(set.get(), saved.path.c_str()) == FUSIONSET_OK);
    require(fs_save_frozen(set.get(), frozen.path.c_str()) == FUSIONSET_OK);
  }
  const auto ms = compare(7, 1'000'000,
                          {until_first_rank([&] { return load(saved); }),
                           until_first_rank([&] { return open(frozen, 0); }),
                           until_first_rank([&] { return open(frozen, FUSIONSET_LAZY); })});
  std::printf("| %zu | %.0f | %.1f | %.3f | %.1fx | %.3f |\n", count, ms[0], ms[1], ms[2],
              ms[0] / ms[1], peak_of_load(saved));
}

static void print_queries(const shape& keys_of, std::size_t count) {
  const temporary_file frozen(".ffs");
  const set_pointer tree = make_set(keys_of, count);
  require(fs_save_frozen(tree.get(), frozen.path.c_str()) == FUSIONSET_OK);
  const set_pointer view = open(frozen, 0);

  std::mt19937_64 bits(2);
  std::vector<u64> ranks(500'000), keys(ranks.size());
  for (u64& rank : ranks) rank = bits() % fs_len(tree.get());
  require(fs_select_many(tree.get(), ranks.data(), ranks.size(), keys.data(), nullptr) >= 0);
  const auto print = [&](const std::vector<u64>& inputs, auto query) {
    const auto job = [&](const fs_set* set) {
      return [&, set] {
        return timed([&] {
          u64 sum = 0;
          for (const u64 input : inputs) sum += query(set, input);
          return sum;
        });
      };
    };
    const auto ns = compare(9, inputs.size(), {job(view.get()), job(tree.get())});
    std::printf(" %.0f (%.2fx) |", ns[0], ns[0] / ns[1]);
  };
  const auto found_by = [](auto call) {
    return [call](const fs_set* set, u64 input) {
      u64 key = 0;
      call(set, input, &key);
      return key;
    };
  };
  std::printf("| %s, %zu |", keys_of.name, count);
  print(keys, fs_rank);
  print(ranks, found_by(fs_select));
  print(keys, found_by(fs_pred));
  std::printf(" %.3f | %.2f |\n", frozen.size() / static_cast<double>(count),
              frozen.size() / static_cast<double>(fs_memory_usage(tree.get())));
}

static void print_consecutive() {
  fs_set* const set = fs_new();
  const set_pointer owner = own(set);
  require(fs_insert_range(set, 0, (1 << 27) - 1, nullptr) == FUSIONSET_OK);
  const temporary_file saved(".fset");
  std::vector<std::uint8_t> bytes(fs_serialized_size(set));
  const auto clone = [&] {
    fs_set* copy = nullptr;
    require(fs_clone(set, &copy) == FUSIONSET_OK);
    return own(copy);
  };
  const auto writing = [&](auto write) {
    return [=] { return timed([&] { return write() == FUSIONSET_OK ? fs_len(set) : 0; }); };
  };
  const auto ms = compare(9, 1'000'000,
                          {until_first_rank(clone),
                           writing([&] { return fs_serialize(set, bytes.data(), bytes.size()); }),
                           writing([&] { return fs_save(set, saved.path.c_str()); }),
                           until_first_rank([&] { return load(saved); })});
  std::size_t frozen_size = 0;
  require(fs_frozen_size(set, &frozen_size) == FUSIONSET_OK);
  std::printf("\n| 2^27 consecutive keys | clone | serialize | save | load | frozen bytes |\n");
  std::printf("|---|--:|--:|--:|--:|--:|\n| ms | %.1f |", ms[0]);
  for (int i = 1; i < 4; ++i) std::printf(" %.1f (%.1fx) |", ms[i], ms[i] / ms[0]);
  std::printf(" %zu |\n", frozen_size);
}

int main(int argc, char** argv) {
  std::vector<std::size_t> counts{20'000'000, 100'000'000};
  if (argc > 1) counts = {static_cast<std::size_t>(std::atof(argv[1]))};
  if (counts[0] == 0) return std::fputs("usage: frozen [number of keys]\n", stderr), 2;
  std::printf("fusionset uses %s\n", fs_isa());

  std::printf("\n| ms to the first rank | load | open | lazy open | load / open | load's peak |\n");
  std::printf("|--:|--:|--:|--:|--:|--:|\n");
  for (const std::size_t count : counts) print_opening(count);

  std::printf("\n| ns on a view | rank | select | predecessor | bytes a key | file / tree |\n");
  std::printf("|---|--:|--:|--:|--:|--:|\n");
  for (const std::size_t count : counts) {
    for (const shape& keys_of : shapes) print_queries(keys_of, count);
  }
  print_consecutive();
}
