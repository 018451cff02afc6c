// PSS/E's RAW, CON, SUB and DYR files. Each reader gets every input.

#include "gridrisk/commands/stabilize/machine_files.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/io/psse/raw.hpp"
#include "harness.hpp"

using namespace gridrisk;
using namespace gridrisk::fuzz;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const Subsystems subsystems = [] {
        InputLog log;
        return read_psse_subsystems(read_text_file(GRIDRISK_SAMPLES "/mill.sub", log), sample_network());
    }();
    with_text({data, data + size}, [&](const TextFile& file) {
        attempt([&](InputLog& log) {
            check_network(read_psse_raw(file, log, static_cast<LinkMode>(size % 3)).network);
        });
        attempt([&](InputLog& log) {
            MachineFleet fleet(typical_machines(sample_network(), {}));
            read_psse_dyr(file, sample_network(), {0.25, 0.2, 0}, fleet, log);
        });
        attempt([&](InputLog&) { read_psse_subsystems(file, sample_network()); });
        attempt([&](InputLog&) {
            for (const ListedOutage& entry :
                 read_psse_contingencies(file, sample_network(), subsystems).entries) {
                require(entry.outage.size() + entry.devices.size() > 0);
            }
        });
    });
    return 0;
}
