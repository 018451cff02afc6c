// The parts into which a job array cuts a sweep, and their merging.

#include "gridrisk/commands/sweep/sweep_result.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/run_identity.hpp"

#include <fmt/format.h>

#include <array>
#include <cstring>
#include <map>

namespace gridrisk {
namespace {

using Words = std::vector<std::int64_t>;

const TableSchema part_schema{
    TableHead{"/part", Shape::rows,
              "With `--part`, in place of the outcomes. Only `--merge` of the same build reads it."},
    {{"point", "1", "A point of this part."},
     {"length", "1", "The length of its outcomes in `packed`."},
     {"packed", "1", "The outcomes of all, one after another."},
     {"number", "1", "This part's number, a single value."},
     {"count", "1", "The number of parts, a single value."}}};

std::int64_t integer_at(const ResultReader& file, const std::string& path) {
    return file.dataset(path).integers(0, 1).at(0);
}

ResultReader open_part(const std::filesystem::path& path) {
    ResultReader file(path);
    if (!file.has("/part/number")) {
        throw InputError({file.name()},
                         "is not a part of a sweep; expected a result of gridrisk sweep --part");
    }
    return file;
}

void expect_same_sweep(const ResultReader& part, const ResultReader& first) {
    const auto refuse = [&](const std::string& difference) {
        throw InputError({part.name()}, fmt::format("is not from the same sweep as {}: they differ in {}",
                                                    printable(first.name()), difference));
    };
    constexpr std::array<std::pair<const char*, const char*>, 3> texts{{
        {"/study/resolved", "their keys (see /study/resolved)"},
        {"/study/inputs/sha256", "their input files (see /study/inputs)"},
        {"/sweep/hours", "--hours"},
    }};
    for (const auto& [path, difference] : texts) {
        if (part.dataset(path).texts() != first.dataset(path).texts()) {
            refuse(difference);
        }
    }
    if (!are_of_one_build(part.dataset("/run/identity").texts().at(0),
                          first.dataset("/run/identity").texts().at(0))) {
        refuse("the build of gridrisk that made them");
    }
    if (integer_at(part, "/part/count") != integer_at(first, "/part/count")) {
        refuse("the number of parts");
    }
}

void expect_each_once(std::span<const std::filesystem::path> files) {
    const ResultReader first = open_part(files.front());
    std::map<std::int64_t, std::string> file_of_part;
    for (const std::filesystem::path& path : files) {
        const ResultReader part = open_part(path);
        expect_same_sweep(part, first);
        const auto [known, is_new] = file_of_part.emplace(integer_at(part, "/part/number"), part.name());
        if (!is_new) {
            throw InputError({part.name()}, fmt::format("is part {}, as is {}; expected each part once",
                                                        known->first, printable(known->second)));
        }
    }
    const std::int64_t count = std::min<std::int64_t>(integer_at(first, "/part/count"), SweepPart::most);
    std::vector<std::string> missing;
    for (std::int64_t number = 1; number <= count; ++number) {
        if (!file_of_part.contains(number)) {
            missing.push_back(std::to_string(number));
        }
    }
    if (!missing.empty()) {
        throw InputError(fmt::format("--merge lacks part{} {} of {}; expected every part",
                                     missing.size() > 1 ? "s" : "", listed(missing), count));
    }
}

void read_part(const ResultReader& part, OutcomeStore& store) {
    const Words points = part.dataset("/part/point").integers();
    const Words lengths = part.dataset("/part/length").integers();
    const DatasetReader packed = part.dataset("/part/packed");
    std::size_t start = 0;
    for (std::size_t index = 0; index < points.size(); ++index) {
        const std::int64_t point = points[index] - 1;
        if (point < 0 || point >= store.points() || store.has(point) || index >= lengths.size() ||
            static_cast<std::size_t>(lengths[index]) > packed.rows() - start) {
            throw InputError({part.name()}, "is damaged: its points do not fit the sweep");
        }
        const Words words = packed.integers(start, lengths[index]);
        store.put(point, std::as_bytes(std::span(words)));
        start += words.size();
    }
}

} // namespace

const TableSchema* part_table() {
    return &part_schema;
}

void write_part(ResultWriter& file, SweepPart part, const OutcomeStore& store) {
    file.write_single({"/part/number", "1"}, Words{part.number});
    file.write_single({"/part/count", "1"}, Words{part.count});

    GrowingDataset packed = file.add_growing({"/part/packed", "1"}, Words());
    Words points;
    Words lengths;
    for (std::int64_t point = 0; point < store.points(); ++point) {
        if (store.has(point)) {
            const Bytes bytes = store.packed(point);
            Words words((bytes.size() + sizeof(std::int64_t) - 1) / sizeof(std::int64_t));
            std::memcpy(words.data(), bytes.data(), bytes.size());
            packed.append(words);
            points.push_back(point + 1);
            lengths.push_back(std::ssize(words));
        }
    }
    file.write(part_schema.dataset("point"), points);
    file.write(part_schema.dataset("length"), lengths);
}

OutcomeStore read_parts(std::span<const std::filesystem::path> files) {
    expect_each_once(files);
    OutcomeStore store(static_cast<std::int64_t>(open_part(files.front()).dataset("/sweep/point").rows()));
    for (const std::filesystem::path& path : files) {
        read_part(open_part(path), store);
    }
    for (std::int64_t point = 0; point < store.points(); ++point) {
        if (!store.has(point)) {
            throw InputError(fmt::format("a part is damaged: none has point {}", point + 1));
        }
    }
    return store;
}

} // namespace gridrisk
