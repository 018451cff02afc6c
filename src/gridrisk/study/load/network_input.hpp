#pragma once

#include "gridrisk/io/link_mode.hpp"
#include "gridrisk/io/network_case.hpp"
#include "gridrisk/study/load/study_source.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

enum class CaseFormat { matpower_text, matpower_binary, psse_raw };

inline constexpr std::string_view network_kinds =
    "a MATPOWER case (.m, .mat), a PSS/E case (.raw) or an RTS-GMLC folder";

/// By the extension, in any letter case.
std::optional<CaseFormat> case_format(const std::filesystem::path& file);

/// Reads `network.file`, whose checksum joins `inputs`. Throws `InputError`.
NetworkCase read_case_file(const StudySource& source, CaseFormat format, LinkMode links,
                           std::vector<InputChecksum>& inputs);

/// Throws `InputError` unless there is a file at `path`, which `key` gives as `name`.
void require_file(const Settings& settings, std::string_view key, const std::string& name,
                  const std::filesystem::path& path);

} // namespace gridrisk
