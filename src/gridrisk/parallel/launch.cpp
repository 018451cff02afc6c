#include "gridrisk/parallel/launch.hpp"

#include "gridrisk/core/error.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

namespace gridrisk {
namespace {

std::string variable(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value == nullptr ? "" : value;
}

bool is_set(const char* name) {
    return std::getenv(name) != nullptr;
}

void set_unless_given(const char* name, const char* value) {
    setenv(name, value, /*replace=*/0);
}

void load_only_local_components(const char* byte_transports) {
    set_unless_given("OMPI_MCA_pml", "ob1");
    set_unless_given("OMPI_MCA_btl", byte_transports);
    set_unless_given("OMPI_MCA_coll", "basic,libnbc,self");
    set_unless_given("OMPI_MCA_osc", "sm");
    set_unless_given("OMPI_MCA_op", "^avx");
}

/// A lone process needs no daemon, network, session folder or map of the machine's devices. Looking for them
/// takes far longer than a small study.
void choose_lone_settings() {
    set_unless_given("OMPI_MCA_ess_singleton_isolated", "1");
    set_unless_given("OMPI_MCA_orte_create_session_dirs", "0");
    unsetenv("SLURM_NODELIST"); // Or Open MPI takes a plain srun for a launcher, and fails to start.
    load_only_local_components("self");
    set_unless_given("HWLOC_COMPONENTS", "no_os,stop");
    set_unless_given("HWLOC_PLUGINS_PATH", "/dev/null");
}

/// As by `mpirun --mca btl tcp,self`. The components that go with that choice are then Open MPI's to find.
bool transport_is_chosen() {
    return std::ranges::any_of(std::array{"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl", "OMPI_MCA_coll",
                                          "OMPI_MCA_osc", "OMPI_MCA_op"},
                               is_set);
}

bool all_ranks_are_on_this_node() {
    if (const std::string ranks = variable("OMPI_COMM_WORLD_SIZE"); !ranks.empty()) {
        return ranks == variable("OMPI_COMM_WORLD_LOCAL_SIZE");
    }
    return variable("SLURM_STEP_NUM_NODES") == "1" && !is_set("SLURM_HET_SIZE");
}

/// Empty if the process is another user's, as Slurm's daemon is.
std::vector<std::string> entries_of(int process, const char* file, char separator) {
    std::ifstream in(fmt::format("/proc/{}/{}", process, file));
    std::vector<std::string> entries;
    for (std::string entry; std::getline(in, entry, separator);) {
        entries.push_back(entry);
    }
    return entries;
}

int parent_of(int process) {
    constexpr std::string_view label = "PPid:";
    for (const std::string& line : entries_of(process, "status", '\n')) {
        if (line.starts_with(label)) {
            return std::atoi(line.c_str() + label.size());
        }
    }
    return 0;
}

bool was_started_as_this_rank(int process) {
    const std::vector<std::string> settings = entries_of(process, "environ", '\0');
    const auto agrees = [&](const char* name) {
        const char* own = std::getenv(name);
        return own == nullptr || std::ranges::count(settings, fmt::format("{}={}", name, own)) > 0;
    };
    constexpr std::array names{"PMIX_NAMESPACE", "PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_SIZE"};
    return std::ranges::all_of(names, agrees);
}

/// No launcher is one.
bool is_mpi_program(int process) {
    return std::ranges::any_of(entries_of(process, "maps", '\n'), [](const std::string& line) {
        return line.find("/libmpi.so") != std::string::npos || line.find("/libmpich.so") != std::string::npos;
    });
}

/// The search takes in the process that set the variables: an MPI program with no launcher sets its own.
bool descends_from_mpi_program() {
    int process = getppid();
    while (!is_mpi_program(process)) {
        if (!was_started_as_this_rank(process)) {
            return false;
        }
        process = parent_of(process);
    }
    return true;
}

bool is_only_rank() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const char* ranks = std::getenv(name)) {
            return std::atoi(ranks) == 1;
        }
    }
    return false;
}

/// Leaves a mark in the launcher's own folder, which goes with the launch.
bool is_first_to_ask() {
    const char* folder = std::getenv("PMIX_SERVER_TMPDIR");
    const char* job = std::getenv("PMIX_NAMESPACE");
    const char* rank = std::getenv("PMIX_RANK");
    if (folder == nullptr || job == nullptr || rank == nullptr) {
        return true;
    }
    const std::string mark = fmt::format("{}/gridrisk-{}-{}", folder, job, rank);
    const int descriptor = open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0) {
        return errno != EEXIST;
    }
    close(descriptor);
    return true;
}

} // namespace

bool started_by_launcher() {
    return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}, is_set);
}

void choose_launch_settings() {
    if (!started_by_launcher()) {
        choose_lone_settings();
    } else if (all_ranks_are_on_this_node() && !transport_is_chosen()) {
        load_only_local_components("self,vader");
    }
}

void refuse_lone_rank_among_slurm_tasks() {
    const int tasks = std::atoi(variable("SLURM_NTASKS").c_str());
    if (tasks > 1 && variable("OMPI_COMM_WORLD_SIZE") != "1") {
        throw InputError(fmt::format(
            "Slurm has {} tasks, but MPI sees one rank; launch with `srun --mpi=pmix gridrisk ...` or "
            "`mpirun gridrisk ...`, or run a lone process on purpose with `SLURM_NTASKS=1 gridrisk ...`",
            tasks));
    }
}

bool is_child_of_rank() {
    return started_by_launcher() && (was_started_as_this_rank(getppid()) || descends_from_mpi_program());
}

bool take_place_of_rank() {
    return !is_only_rank() && !descends_from_mpi_program() && is_first_to_ask();
}

void leave_launch() {
    std::vector<std::string> names;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view setting = *entry;
        if (std::ranges::any_of(std::array{"OMPI_", "ORTE_", "PMIX_", "PMI_"},
                                [&](const char* prefix) { return setting.starts_with(prefix); })) {
            names.emplace_back(setting.substr(0, setting.find('=')));
        }
    }
    names.emplace_back("SLURM_NTASKS"); // The job's other tasks are not this process's to fill.
    for (const std::string& name : names) {
        unsetenv(name.c_str());
    }
}

} // namespace gridrisk
