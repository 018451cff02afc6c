#include "gridrisk/study/load/network_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/branch_normal_form.hpp"
#include "gridrisk/io/input_limits.hpp"
#include "gridrisk/io/matpower.hpp"
#include "gridrisk/io/psse_raw.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/io/workbook.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

constexpr std::string_view file_key = "network.file";

MatlabData read_binary_case(const Settings& settings, std::vector<InputChecksum>& inputs) {
    const std::filesystem::path path = settings.path(file_key);
    require_file(settings, file_key, settings.text(file_key), path);
    std::error_code no_size;
    if (const std::uintmax_t size = std::filesystem::file_size(path, no_size);
        no_size || size > limits::file_bytes) {
        throw InputError({printable(path.string())}, no_size ? "expected a MAT-file on a disk"
                                                             : "the file is larger than the limit of 1 GiB");
    }
    inputs.push_back({settings.text(file_key), sha256_of_file(path)});
    return read_mat_file(path);
}

NetworkCase normalised(NetworkCase read) {
    normalise_branches(read.network);
    return read;
}

} // namespace

NetworkCase read_case_file(const StudySource& source, CaseFormat format, LinkMode links,
                           std::vector<InputChecksum>& inputs) {
    if (format == CaseFormat::psse_raw) {
        return normalised({read_psse_raw(source.read(file_key), source.log, links).network, false});
    }
    MatlabData data = format == CaseFormat::matpower_binary ? read_binary_case(source.settings, inputs)
                                                            : read_matlab_source(source.read(file_key));
    return normalised(read_matpower(std::move(data), source.log, links));
}

} // namespace gridrisk
