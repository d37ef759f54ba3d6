// Uses each container after the macros of <windows.h>, in a build without exceptions.
//
//     no_exceptions        exits with 0 if the answers are right
//     no_exceptions key    inserts a key that does not fit
//     no_exceptions file   loads a file that does not exist

#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

#include <fusionset.hpp>

static_assert(min(1, 2) == 1 && max(1, 2) == 2, "the header must put the macros back");

int main(int argc, char** argv) {
  const std::string error = argc > 1 ? argv[1] : "";
  fusionset::set<unsigned> set{1, 2};
  if (error == "key") set.insert(-1);
  if (error == "file") set = fusionset::set<unsigned>::load("missing");

  fusionset::multiset<double> multiset{0.5, 0.5, 0.5};
  multiset.erase(multiset.begin());
  const fusionset::map<int, int> map{{1, 10}};
  fusionset::leaderboard<int> board{{7, 1}};
  const bool is_right = (set.min)() == 1u && (set.snapshot().max)() == 2u && multiset.size() == 2 &&
                        map.at(1) == 10 && board.add(7, 2) == 3;
  return is_right ? 0 : 1;
}
