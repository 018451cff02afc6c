// Encodings, workbooks, tables, numbers, dates and series.

#include "gridrisk/io/grid_tables/generator_tables.hpp"
#include "gridrisk/io/grid_tables/profile_tables.hpp"
#include "gridrisk/io/tables/date_column.hpp"
#include "harness.hpp"
#include "support/zip_archive.hpp"

#include <algorithm>
#include <array>

using namespace gridrisk;
using namespace gridrisk::fuzz;

namespace {

/// A changed archive fails its checksums, so XML is packed here: a sheet, its strings, its styles and the
/// list of sheets, with form feeds between them.
std::string packed(std::string_view xml) {
    std::array<std::string, 4> parts;
    for (std::string& part : parts) {
        part = xml.substr(0, xml.find('\f'));
        xml.remove_prefix(std::min(part.size() + 1, xml.size()));
    }
    return testing::workbook_of(parts[0], parts[1], parts[2], parts[3]);
}

void read_as_series(const TextFile& file, InputLog& log) {
    const ProfileTable table = read_profile_table(file, log);
    const Series& series = table.series;
    require(series.hours() > 0 && !series.columns().empty());
    require(series.hour_labels().empty() || std::ssize(series.hour_labels()) == series.hours());
    const std::vector<double> values = series.values(0, log);
    require(std::ssize(values) == series.steps());
    require(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }));
    assign_to_all_loads(table, sample_network(), log);
}

} // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(data, data + size);
    with_text(bytes.starts_with('<') ? packed(bytes) : bytes, [](const TextFile& file) {
        attempt([&](InputLog& log) { read_as_series(file, log); });
        if (file.text.find("date") != std::string::npos) {
            attempt([&](InputLog& log) { read_dates(Table(file, {"date"}, log), "date", {}, log); });
        }
        if (file.text.find("ost") != std::string::npos) {
            Network network = sample_network();
            attempt([&](InputLog& log) { read_cost_table(file, network, false, log); });
        }
    });
    return 0;
}
