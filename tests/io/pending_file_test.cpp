#include "gridrisk/io/files/pending_file.hpp"

#include "gridrisk/io/files/text_file.hpp"
#include "support/input_samples.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

#include <filesystem>
#include <fstream>
#include <set>
#include <string>

namespace gridrisk::testing {
namespace {

using Contents = std::multiset<std::string>;

std::string content_of(const std::filesystem::path& file) {
    InputLog log;
    return read_text_file(file, log).text;
}

} // namespace

TEST_CASE("a file that appears during a run is replaced only if forced, and no result is lost", "[result]") {
    const Sandbox sandbox;
    const std::filesystem::path folder = sandbox.path("out");
    const std::filesystem::path target = folder / "result";
    std::filesystem::create_directory(folder);
    const auto write = [&](const char* text, bool may_replace) {
        std::filesystem::remove(target);
        write_whole_file(target, may_replace, [&](std::ostream& out) {
            out << text;
            std::ofstream(target) << "another's";
        });
    };
    for (const char* text : {"first", "second"}) {
        CHECK_THAT(input_error([&] { write(text, false); }), Catch::Contains("appeared during the run"));
        CHECK(content_of(target) == "another's");
    }
    write("third", true);
    CHECK(content_of(target) == "third");

    Contents all;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder)) {
        all.insert(content_of(file));
    }
    CHECK(all == Contents{"first", "second", "third"});
}

} // namespace gridrisk::testing
