#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

#include <array>
#include <sstream>

namespace gridrisk {
namespace {

using testing::Sandbox;
using testing::Words;

template <class Number>
void check_round_trip(ValueType type, const ChunkGrid& grid, double share_of_zeros) {
    Random random(grid.columns);
    std::vector<Number> values(grid.rows * grid.columns);
    for (Number& value : values) {
        value = random.uniform() < share_of_zeros ? 0 : static_cast<Number>(random.uniform(-1e6, 1e6));
    }
    // Runs of every length that repeat the row above.
    for (std::size_t at = grid.columns; at < values.size(); at += random.below(400)) {
        for (std::size_t left = random.below(100); left > 0 && at < values.size(); --left, ++at) {
            values[at] = values[at - grid.columns];
        }
    }
    const Sandbox sandbox;
    ResultWriter file(sandbox.path("r.h5"), false, "test");
    {
        BandedDataset table = file.add_banded({"/table", "1", "", "/names"}, type, grid);
        for (std::size_t row = 0; row < grid.rows; row += grid.chunk_rows) {
            const std::size_t rows = std::min(grid.chunk_rows, grid.rows - row);
            ByteWriter out;
            pack_band(grid, std::as_bytes(std::span(values).subspan(row * grid.columns, rows * grid.columns)),
                      sizeof(Number), out);
            const Bytes packed = std::move(out).finish();
            ByteReader in(packed);
            table.write_band(row, in);
        }
    }
    file.commit();
    CHECK(std::ranges::equal(ResultReader(sandbox.path("r.h5")).dataset("/table").numbers(), values));
}

} // namespace

TEST_CASE("HDF5's own filters read back chunks of any shape", "[result]") {
    using Sizes = std::array<std::size_t, 3>;
    const auto [rows, columns, band_rows] =
        GENERATE(Sizes{1, 1, 8}, Sizes{5, 0, 2}, Sizes{20, 3, 8}, Sizes{250, 33, 100}, Sizes{130, 1301, 100},
                 Sizes{9, 8192, 8}, Sizes{3, 20000, 2});
    const ChunkGrid grid(rows, columns, band_rows);
    const double zeros = GENERATE(0.0, 0.7, 1.0);
    INFO(grid.rows << " x " << grid.columns << ", zeros " << zeros);
    check_round_trip<double>(ValueType::float64, grid, zeros);
    check_round_trip<float>(ValueType::float32, grid, zeros);
    check_round_trip<std::int32_t>(ValueType::int32, grid, zeros);
}

TEST_CASE("A file that appears during a run is kept, and so is the run's", "[result]") {
    const Sandbox sandbox;
    std::filesystem::path temporary;
    {
        PendingFile pending(sandbox.path("r.h5"), false);
        temporary = pending.temporary();
        sandbox.write(temporary.filename(), "ours");
        sandbox.write("r.h5", "theirs");
        temporary.replace_extension("kept");
        CHECK_THROWS_WITH(pending.commit(), Catch::Contains(temporary.string()));
    }
    CHECK(sandbox.read("r.h5") == "theirs");
    CHECK(sandbox.read(temporary.filename()) == "ours");
}

TEST_CASE("An unfinished result leaves nothing behind and replaces nothing", "[result]") {
    const Sandbox sandbox;
    sandbox.write("r.h5", "old");
    CHECK_THROWS_AS(ResultWriter(sandbox.path("r.h5"), false, "test"), InputError);
    CHECK_THROWS_AS(ResultWriter(sandbox.path(), true, "test"), InputError);
    ResultWriter(sandbox.path("r.h5"), true, "test").write({"/x", "1"}, std::vector{1.0});
    CHECK(sandbox.files() == Words{"r.h5"});
    CHECK(sandbox.read("r.h5") == "old");
}

TEST_CASE("Text is cut between characters", "[result]") {
    const Values cut({"aéé"}, 4);
    CHECK(to_text({cut.data(), cut.value_size()}) == std::string("aé\0", 4));
}

TEST_CASE("CSV keeps numbers exact and text as text", "[csv]") {
    std::ostringstream out;
    CsvWriter csv(out, "text");
    csv.add(0.1 + 0.2);
    csv.add(-2.2250738585072014e-308);
    csv.add(std::int64_t{-9007199254740993});
    for (const char* text : {"", "-1", "+x", " @y", "a-b", "two\nlines", "a;=b"}) {
        csv.add(text);
    }
    csv.end_row();
    CHECK(out.str() == "0.30000000000000004,-2.2250738585072014e-308,-9007199254740993,,'-1,'+x,' @y,a-b,"
                       "\"two\nlines\",\"a;=b\"\n");
}

} // namespace gridrisk
