#pragma once

#include "gridrisk/grid/profiles.hpp"
#include "gridrisk/io/grid_tables/rate_table.hpp"
#include "gridrisk/io/network/network_case.hpp"

#include <functional>

namespace gridrisk {

struct RtsCase {
    Network network;
    RateTable rates;
    Profiles profiles;                        ///< With no hours, if the series were not asked for.
    std::vector<ReserveRequirement> reserves; ///< Without series, each has one value for all hours.
    std::vector<std::string> not_modelled;
};

struct RtsOptions {
    LinkMode links = LinkMode::controlled;
    bool with_series = true;
};

/// Reads the file at a path that counts from the folder.
using FolderReader = std::function<TextFile(const std::filesystem::path&)>;

/// Reads the source tables and day-ahead series of RTS-GMLC (Barrows et al., 2020). `folder` is the
/// repository, its RTS_Data or its SourceData. Throws `InputError`.
RtsCase read_rts_gmlc(const std::filesystem::path& folder, const RtsOptions& options,
                      const FolderReader& read, InputLog& log);

} // namespace gridrisk
