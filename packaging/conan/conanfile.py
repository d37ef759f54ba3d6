"""The Conan 2 recipe. It builds the checkout that it lies in, with the installed Cargo."""

import re
from pathlib import Path
from typing import ClassVar

from conan import ConanFile
from conan.errors import ConanInvalidConfiguration
from conan.tools.build import cross_building
from conan.tools.cmake import CMake, cmake_layout
from conan.tools.files import copy, load, rename, rmdir

LICENCES = ["LICENSE-*", "THIRD-PARTY-NOTICES.txt"]
SOURCES = ["CMakeLists.txt", "Cargo.*", "build.rs", "cmake/*", "include/*", "src/*"]


class Fusionset(ConanFile):
    name = "fusionset"
    description = "Ordered sets, maps and leaderboards of 64-bit integers"
    license = "MIT OR Apache-2.0"
    package_type = "library"
    languages = "C"
    settings = "os", "arch", "compiler", "build_type"
    options: ClassVar = {"shared": [True, False]}
    default_options: ClassVar = {"shared": False}
    generators = "CMakeToolchain"

    @property
    def _checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        manifest = load(self, self._checkout / "Cargo.toml")
        self.version = re.findall('^version = "(.*)"', manifest, re.MULTILINE)[0]

    def export_sources(self) -> None:
        for pattern in SOURCES + LICENCES:
            copy(
                self,
                pattern,
                self._checkout,
                self.export_sources_folder,
                excludes=["build", "target"],
            )

    def layout(self) -> None:
        cmake_layout(self)

    def package_id(self) -> None:
        # The library is always optimised.
        del self.info.settings.build_type

    def validate_build(self) -> None:
        if cross_building(self):
            raise ConanInvalidConfiguration("This recipe does not cross-compile.")

    def build(self) -> None:
        unwanted = "STATIC" if self.options.shared else "SHARED"
        cmake = CMake(self)
        cmake.configure({f"FUSIONSET_INSTALL_{unwanted}": "OFF"})
        cmake.build()

    def package(self) -> None:
        CMake(self).install()
        package = Path(self.package_folder)
        rename(self, package / "share/doc/fusionset", package / "licenses")
        # Conan generates the files for CMake and pkg-config. package_info reads our .pc file.
        rename(self, package / "lib/pkgconfig/fusionset.pc", package / "fusionset.pc")
        for folder in "share", "lib/cmake", "lib/pkgconfig":
            rmdir(self, package / folder)

    def package_info(self) -> None:
        linkage = "shared" if self.options.shared else "static"
        aliases = [f"fusionset::{linkage}", "fusionset::cxx"]
        self.cpp_info.set_property("cmake_target_aliases", aliases)
        self.cpp_info.set_property("cmake_config_version_compat", "AnyNewerVersion")
        has_import_library = Path(self.package_folder, "lib/fusionset.dll.lib").exists()
        self.cpp_info.libs = [
            "fusionset.dll.lib" if has_import_library else "fusionset"
        ]
        if not self.options.shared:
            pc_file = load(self, Path(self.package_folder, "fusionset.pc"))
            flags = pc_file.partition("Libs.private:")[2].split()
            self.cpp_info.system_libs = [
                re.sub(r"^-l|\.lib$", "", flag) for flag in flags
            ]
