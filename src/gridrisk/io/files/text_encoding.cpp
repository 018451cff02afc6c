#include "gridrisk/io/files/text_encoding.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <iconv.h>
#include <memory>
#include <system_error>
#include <uchardet.h>

namespace gridrisk {

std::string detect_encoding(std::string_view bytes) {
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
    uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
    uchardet_data_end(detector.get());
    return uchardet_get_charset(detector.get());
}

Conversion convert_text(std::string bytes, const std::string& from, const std::string& to) {
    iconv_t handle = iconv_open(to.c_str(), from.c_str());
    if (reinterpret_cast<std::intptr_t>(handle) == -1) {
        return {{}, std::generic_category().message(errno)};
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
    Conversion result;
    std::array<char, 4096> piece{};
    char* in = bytes.data();
    std::size_t in_left = bytes.size();
    // The last round, with no input, flushes a letter that was waiting for an accent.
    for (bool flushed = false; result.error.empty() && !flushed;) {
        flushed = in_left == 0;
        char* out = piece.data();
        std::size_t out_left = piece.size();
        if (iconv(handle, flushed ? nullptr : &in, &in_left, &out, &out_left) ==
                static_cast<std::size_t>(-1) &&
            errno != E2BIG) {
            result.error = std::generic_category().message(errno);
        }
        result.text.append(piece.data(), out);
    }
    return result;
}

} // namespace gridrisk
