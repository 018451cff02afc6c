#include "gridrisk/report/report_page.hpp"

#pragma GCC diagnostic ignored "-Woverlength-strings" // GCC and Clang have no such limit.

namespace gridrisk {
namespace {

constexpr std::string_view page =
#include "report_page.inc"
    ;
constexpr std::string_view data_place = "\"data\"</script>";
constexpr std::string_view script_end = "</script>";

} // namespace

std::string report_page(std::string_view data) {
    const std::size_t at = page.find(data_place);
    std::string html(page.substr(0, at));
    // JSON has this character only within strings, and without it no name can end the element.
    for (const char character : data) {
        if (character == '<') {
            html += "\\u003c";
        } else {
            html += character;
        }
    }
    return html.append(script_end).append(page.substr(at + data_place.size()));
}

} // namespace gridrisk
