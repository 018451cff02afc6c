#pragma once

#include "gridrisk/commands/sweep/sweep_points.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/spool.hpp"

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

namespace gridrisk {

/// Keeps the points' outcomes on disk until all are known: only then are the result's columns.
class OutcomeStore {
public:
    explicit OutcomeStore(std::int64_t points) : places_(points) {}

    std::int64_t points() const { return std::ssize(places_); }
    bool has(std::int64_t point) const { return places_[point].size > 0; }
    void put(std::int64_t point, std::span<const std::byte> packed) { places_[point] = spool_.put(packed); }
    Bytes packed(std::int64_t point) const { return spool_.get(places_[point]); }
    Outcomes get(std::int64_t point) const { return unpack<Outcomes>(packed(point)); }

private:
    Spool spool_;
    std::vector<Spool::Place> places_;
};

/// What the group `/sweep` has before any point has run.
void write_points(ResultWriter& file, const SweepPoints& points, const std::optional<std::string>& hours);
void write_outcomes(ResultWriter& file, const OutcomeStore& store);

/// Writes the group `/part`, with the outcomes that `store` has.
void write_part(ResultWriter& file, SweepPart part, const OutcomeStore& store);
/// The outcomes of all points. Throws `InputError` unless the files are all parts of one sweep, each once.
OutcomeStore read_parts(std::span<const std::filesystem::path> files);

/// Where a result has the values of a key.
std::string values_path(std::string key);

/// The text and the JSON, from a result that has its points.
Output sweep_summary(const ResultReader& result, const std::string& study, const OutcomeStore& store,
                     std::optional<SweepPart> part, const WorkCounts& work);

std::vector<const TableSchema*> result_tables_of_sweep();
std::vector<const TableSchema*> summary_tables_of_sweep();
const TableSchema* part_table();
std::vector<TableView> sweep_views(const ResultReader& result);

} // namespace gridrisk
