# A project that gets fusionset from Conan or vcpkg, whose packages have only one of the two libraries.
cmake_minimum_required(VERSION 3.21)
project(package_consumer LANGUAGES C CXX)

find_package(fusionset 0.1 CONFIG REQUIRED)

add_executable(with_c ../consumer/main.c)
target_link_libraries(with_c PRIVATE fusionset::fusionset)

add_executable(with_cxx ../consumer/main.cpp)
target_compile_features(with_cxx PRIVATE cxx_std_17)
target_link_libraries(with_cxx PRIVATE fusionset::cxx)
