#include "support/format_samples.hpp"

namespace gridrisk::testing {

std::filesystem::path sample_path(const std::string& name) {
    return std::filesystem::path(GRIDRISK_SAMPLES) / name;
}

TextFile sample_file(const std::string& name) {
    InputLog log;
    TextFile file = read_text_file(sample_path(name), log);
    file.name = name;
    return file;
}

} // namespace gridrisk::testing
