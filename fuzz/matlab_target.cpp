// MATLAB source, as a case and as a change table.

#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "harness.hpp"

using namespace gridrisk;
using namespace gridrisk::fuzz;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    with_text({data, data + size}, [&](const TextFile& file) {
        MatlabData source = read_matlab_source(file);
        attempt([&](InputLog& log) {
            check_network(read_matpower(std::move(source), log, static_cast<LinkMode>(size % 3)).network);
        });
        if (file.text.find("chgtab") != std::string::npos) {
            read_change_table(file, sample_network());
        }
    });
    return 0;
}
