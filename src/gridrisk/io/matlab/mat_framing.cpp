#include "gridrisk/io/matlab/mat_framing.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/io/input_limits.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <fstream>
#include <memory>
#include <vector>
#include <zlib.h>

namespace gridrisk::matlab {
namespace {

constexpr std::size_t header_bytes = 128;
constexpr std::size_t compressed_element = 15;

std::size_t read_word(std::string_view bytes, bool is_little_endian) {
    std::size_t word = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        word = word << 8U | static_cast<unsigned char>(bytes[is_little_endian ? bytes.size() - 1 - at : at]);
    }
    return word;
}

/// Adds to `unpacked`, until that passes the limit. Returns whether the stream is sound so far.
bool inflates(std::istream& file, std::size_t size, std::size_t& unpacked) {
    z_stream stream{};
    int status = inflateInit(&stream);
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
    std::vector<char> input(limits::mebibyte / 16);
    std::vector<Bytef> output(input.size());
    while (status == Z_OK && unpacked <= limits::unpacked_bytes) {
        if (stream.avail_in == 0) {
            file.read(input.data(), static_cast<std::streamsize>(std::min(size, input.size())));
            stream.next_in = reinterpret_cast<Bytef*>(input.data());
            stream.avail_in = static_cast<uInt>(file.gcount());
            size -= stream.avail_in;
        }
        stream.next_out = output.data();
        stream.avail_out = static_cast<uInt>(output.size());
        status = inflate(&stream, Z_NO_FLUSH);
        unpacked += output.size() - stream.avail_out;
    }
    return status == Z_OK || status == Z_STREAM_END;
}

} // namespace

void check_mat_framing(const std::filesystem::path& path, const std::string& name) {
    std::ifstream file(path, std::ios::binary);
    std::string header(header_bytes, '\0');
    file.read(header.data(), header_bytes);
    const bool is_little_endian = header.ends_with(std::string_view("\0\1IM", 4));
    if (!is_little_endian && !header.ends_with(std::string_view("\1\0MI", 4))) {
        return;
    }
    const std::size_t file_size = std::filesystem::file_size(path);
    std::size_t unpacked = 0;
    for (std::size_t at = header_bytes; at < file_size;) {
        std::array<char, 8> tag{};
        file.seekg(static_cast<std::streamoff>(at)).read(tag.data(), tag.size());
        const std::size_t size = read_word({&tag[4], 4}, is_little_endian);
        const bool is_compressed = read_word({tag.data(), 4}, is_little_endian) == compressed_element;
        at += tag.size() + size;
        if (at > file_size || (is_compressed && !inflates(file, size, unpacked))) {
            throw InputError({name}, "the MAT-file is damaged or cut short");
        }
        if (unpacked > limits::unpacked_bytes) {
            throw InputError({name}, fmt::format("the MAT-file unpacks to more than the limit of {} MiB",
                                                 limits::unpacked_bytes / limits::mebibyte));
        }
    }
}

} // namespace gridrisk::matlab
