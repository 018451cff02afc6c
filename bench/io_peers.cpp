// The hand-written parts of reading and writing, against the libraries that could replace them.
//
//     io_peers RISK_RESULT.h5
//
// Each time is the least processor time of five runs. The compressors get the chunks of the result's hourly
// tables, and each writes a zlib stream with HDF5's checksum.

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/result/fletcher32.hpp"
#include "gridrisk/result/value_deflate.hpp"

#include <date/date.h>
#include <fmt/core.h>
#include <hdf5.h>
#include <isa-l/igzip_lib.h>
#include <libdeflate.h>
#include <utf8cpp/utf8.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace gridrisk {
namespace {

/// `work` returns a figure that shows what it did.
void measure(std::string_view name, const std::function<std::int64_t()>& work) {
    std::clock_t least = std::numeric_limits<std::clock_t>::max();
    std::int64_t figure = 0;
    for (int run = 0; run < 5; ++run) {
        const std::clock_t start = std::clock();
        figure = work();
        least = std::min(least, std::clock() - start);
    }
    fmt::print("| {} | {:.1f} | {} |\n", name, 1e3 * static_cast<double>(least) / CLOCKS_PER_SEC, figure);
}

struct Chunk {
    std::vector<std::byte> bytes;
    std::size_t value_size = 0;
    std::size_t columns = 0;
};

template <class Status>
Status checked(Status status) {
    if (status < 0) {
        throw std::runtime_error("cannot read the result; expected one of `gridrisk risk`");
    }
    return status;
}

/// HDF5 closes the handles when the program ends.
void add_chunks(hid_t file, const char* name, std::vector<Chunk>& chunks) {
    const hid_t table = checked(H5Dopen2(file, name, H5P_DEFAULT));
    const hid_t space = H5Dget_space(table);
    const hid_t type = H5Dget_type(table);
    std::array<hsize_t, 2> size{};
    std::array<hsize_t, 2> shape{};
    checked(H5Sget_simple_extent_dims(space, size.data(), nullptr));
    checked(H5Pget_chunk(H5Dget_create_plist(table), 2, shape.data()));
    for (hsize_t row = 0; row < size[0]; row += shape[0]) {
        for (hsize_t column = 0; column < size[1]; column += shape[1]) {
            const std::array start{row, column};
            const std::array count{std::min(shape[0], size[0] - row), std::min(shape[1], size[1] - column)};
            Chunk chunk{std::vector<std::byte>(count[0] * count[1] * H5Tget_size(type)), H5Tget_size(type),
                        count[1]};
            checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
            checked(H5Dread(table, type, H5Screate_simple(2, count.data(), nullptr), space, H5P_DEFAULT,
                            chunk.bytes.data()));
            chunks.push_back(std::move(chunk));
        }
    }
}

void compare_compressors(const char* result) {
    const hid_t file = checked(H5Fopen(result, H5F_ACC_RDONLY, H5P_DEFAULT));
    std::vector<Chunk> chunks;
    for (const char* name :
         {"consequence", "binding_branch", "load_lost_mw", "dispatch_mw", "flow_mw", "price"}) {
        add_chunks(file, fmt::format("/risk/{}", name).c_str(), chunks);
    }
    const auto over_chunks = [&](std::string_view name, const std::function<std::size_t(Chunk&)>& compress) {
        measure(name, [&] {
            std::size_t bytes = 0;
            for (Chunk& chunk : chunks) {
                bytes += compress(chunk);
            }
            return static_cast<std::int64_t>(bytes);
        });
    };
    std::vector<std::byte> out(std::size_t{16} << 20U);
    const auto with_checksum = [&](std::size_t size) {
        const volatile auto checksum = fletcher32(std::span(out).first(size));
        return size + sizeof checksum;
    };

    fmt::print("| Compressor | ms | Bytes |\n|---|---:|---:|\n");
    over_chunks("none", [](Chunk& chunk) { return chunk.bytes.size(); });
    over_chunks("gridrisk", [](Chunk& chunk) {
        return ValueDeflater(chunk.bytes.size(), chunk.value_size, chunk.columns).deflate(chunk.bytes).size();
    });
    std::vector<std::uint8_t> workspace(ISAL_DEF_LVL1_DEFAULT);
    const auto stream = std::make_unique<isal_zstream>();
    for (const unsigned level : {0U, 1U}) {
        over_chunks(fmt::format("ISA-L, level {}", level), [&](Chunk& chunk) {
            isal_deflate_stateless_init(stream.get());
            stream->level = level;
            stream->level_buf = workspace.data();
            stream->level_buf_size = workspace.size();
            stream->gzip_flag = IGZIP_ZLIB;
            stream->end_of_stream = 1;
            stream->next_in = reinterpret_cast<std::uint8_t*>(chunk.bytes.data());
            stream->avail_in = chunk.bytes.size();
            stream->next_out = reinterpret_cast<std::uint8_t*>(out.data());
            stream->avail_out = out.size();
            if (isal_deflate_stateless(stream.get()) != COMP_OK) {
                throw std::runtime_error("ISA-L failed");
            }
            return with_checksum(stream->total_out);
        });
    }
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(1), libdeflate_free_compressor);
    over_chunks("libdeflate, level 1", [&](Chunk& chunk) {
        return with_checksum(libdeflate_zlib_compress(compressor.get(), chunk.bytes.data(),
                                                      chunk.bytes.size(), out.data(), out.size()));
    });
}

void compare_text_readers() {
    constexpr int hours = 10 * 8760;
    std::vector<std::string> times;
    std::string table;
    for (int hour = 0; hour < hours; ++hour) {
        times.push_back(time_stamp_text({hour * seconds_per_hour, {}}));
        table += times.back() + ",Zürich,0.812345,0.734512,0.691234,0.923451,0.512345,0.845123,0.778901\n";
    }

    fmt::print("\n| {} times | ms | Sum of seconds |\n|---|---:|---:|\n", hours);
    measure("gridrisk", [&] {
        std::int64_t sum = 0;
        for (const std::string& time : times) {
            sum += parse_iso_time(time).value();
        }
        return sum;
    });
    measure("date::parse", [&] {
        std::int64_t sum = 0;
        std::istringstream in;
        for (const std::string& time : times) {
            date::sys_seconds parsed;
            in.clear();
            in.str(time);
            in >> date::parse("%F %R", parsed);
            sum += parsed.time_since_epoch().count();
        }
        return sum;
    });

    fmt::print("\n| Check of UTF-8 | ms | Valid bytes |\n|---|---:|---:|\n");
    measure("gridrisk", [&] { return static_cast<std::int64_t>(valid_utf8_length(table)); });
    measure("UTF8-CPP", [&] { return utf8::find_invalid(table.begin(), table.end()) - table.begin(); });
}

} // namespace
} // namespace gridrisk

int main(int argc, char** argv) try {
    if (argc != 2) {
        throw std::runtime_error("usage: io_peers RISK_RESULT.h5");
    }
    gridrisk::compare_compressors(argv[1]);
    gridrisk::compare_text_readers();
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
