#include "gridrisk/parallel/launch.hpp"

#include <catch2/catch.hpp>
#include <unistd.h>

#include <cstdlib>
#include <map>
#include <string>

namespace gridrisk::testing {
namespace {

using Variables = std::map<std::string, std::string>;

/// Returns the environment that it replaces.
Variables exchange_environment(const Variables& replacement) {
    Variables old;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string text = *entry;
        old[text.substr(0, text.find('='))] = text.substr(text.find('=') + 1);
    }
    for (const auto& [name, value] : old) {
        unsetenv(name.c_str());
    }
    for (const auto& [name, value] : replacement) {
        setenv(name.c_str(), value.c_str(), /*replace=*/1);
    }
    return old;
}

/// The environment after `choose_launch_settings`, in a process that was started with `given` alone.
Variables settings_after(const Variables& given) {
    const Variables outer = exchange_environment(given);
    choose_launch_settings();
    return exchange_environment(outer);
}

} // namespace

TEST_CASE("A bare run starts no daemon and loads no network transport", "[launch]") {
    const Variables settings = settings_after({});
    CHECK(settings.at("OMPI_MCA_ess_singleton_isolated") == "1");
    CHECK(settings.at("OMPI_MCA_btl") == "self");
}

TEST_CASE("Ranks on one node use shared memory, unless the launch names a transport", "[launch]") {
    Variables launch{{"OMPI_COMM_WORLD_SIZE", "2"}, {"OMPI_COMM_WORLD_LOCAL_SIZE", "2"}};
    CHECK(settings_after(launch).at("OMPI_MCA_btl") == "self,vader");
    launch["OMPI_MCA_pml"] = "ucx";
    CHECK(settings_after(launch) == launch);
}

TEST_CASE("Ranks on several nodes keep the site's settings", "[launch]") {
    const Variables launch =
        GENERATE(Variables{{"OMPI_COMM_WORLD_SIZE", "4"}, {"OMPI_COMM_WORLD_LOCAL_SIZE", "2"}},
                 Variables{{"PMIX_RANK", "0"}, {"SLURM_STEP_NUM_NODES", "2"}});
    CHECK(settings_after(launch) == launch);
}

} // namespace gridrisk::testing
