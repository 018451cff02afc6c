#include "gridrisk/io/psse/raw.hpp"
#include "harness.hpp"

namespace gridrisk::fuzz {

const Network& sample_network() {
    static const Network network = [] {
        InputLog log;
        return read_psse_raw(read_text_file(GRIDRISK_SAMPLES "/mill_v33.raw", log), log).network;
    }();
    return network;
}

} // namespace gridrisk::fuzz
