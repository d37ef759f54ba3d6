// A minimal C++ program, which shows that the headers are found and the library links.

#include <fusionset.hpp>
#include <iostream>

int main() {
  const fusionset::set<int> set{30, 10, 20};
  std::cout << "fusionset " << fs_version() << ": rank " << set.rank(25) << '\n';
}
