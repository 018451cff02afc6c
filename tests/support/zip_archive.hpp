#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace gridrisk::testing {

inline std::string little_endian(std::size_t value, int bytes) {
    std::string text;
    for (int at = 0; at < bytes; ++at, value >>= 8U) {
        text += static_cast<char>(value & 0xFFU);
    }
    return text;
}

inline std::uint32_t zip_checksum(const std::string& bytes) {
    std::uint32_t sum = ~0U;
    for (const char byte : bytes) {
        sum ^= static_cast<unsigned char>(byte);
        for (int bit = 0; bit < 8; ++bit) {
            sum = sum >> 1U ^ (sum & 1U) * 0xEDB88320U;
        }
    }
    return ~sum;
}

/// The parts by their names, stored without compression.
inline std::string zip_archive(const std::map<std::string, std::string>& parts) {
    std::string body;
    std::string directory;
    for (const auto& [name, bytes] : parts) {
        const std::string entry = little_endian(20, 2) + std::string(8, '\0') +
                                  little_endian(zip_checksum(bytes), 4) + little_endian(bytes.size(), 4) +
                                  little_endian(bytes.size(), 4) + little_endian(name.size(), 4);
        directory.append("PK\x01\x02").append(little_endian(20, 2)).append(entry).append(10, '\0');
        directory.append(little_endian(body.size(), 4)).append(name);
        body.append("PK\x03\x04").append(entry).append(name).append(bytes);
    }
    return body + directory + "PK\x05\x06" + std::string(4, '\0') + little_endian(parts.size(), 2) +
           little_endian(parts.size(), 2) + little_endian(directory.size(), 4) +
           little_endian(body.size(), 4) + std::string(2, '\0');
}

/// A workbook of one sheet, from the XML of its parts.
inline std::string
workbook_of(const std::string& sheet, const std::string& strings = "<sst/>",
            const std::string& styles = "<styleSheet/>",
            const std::string& book = R"(<workbook><sheet name="S" r:id="1"/></workbook>)") {
    return zip_archive(
        {{"xl/workbook.xml", book},
         {"xl/_rels/workbook.xml.rels",
          R"(<r><R Id="1" Type="/worksheet" Target="/xl/a"/><R Type="/sharedStrings" Target="b"/>)"
          R"(<R Type="/styles" Target="c"/></r>)"},
         {"xl/a", sheet},
         {"xl/b", strings},
         {"xl/c", styles}});
}

} // namespace gridrisk::testing
