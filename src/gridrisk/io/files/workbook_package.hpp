#pragma once

#include "gridrisk/core/error.hpp"

#include <functional>
#include <memory>
#include <string_view>

struct zip;

namespace gridrisk::workbook {

/// An XML element as it opens. Names come without their prefixes.
struct Element {
    std::string_view name;
    const char** attributes = nullptr;

    /// Empty if it has none of that name.
    std::string_view operator[](std::string_view attribute) const;
};

struct XmlHandlers {
    std::function<void(const Element&)> open;
    /// With the text since the last element opened.
    std::function<void(std::string_view name, std::string_view text)> close = [](auto, auto) {};
};

/// The zip archive of a workbook. Its parts are parsed as they are unpacked, and count against one limit.
class Package {
public:
    /// The bytes must outlive the package. Throws `InputError`, like the rest.
    Package(std::string file, std::string_view bytes);

    bool has(const std::string& part) const;
    void parse(const std::string& part, const XmlHandlers& handlers);

    InputError damaged(const std::string& cause) const;
    InputError too_large() const;

private:
    std::string file_;
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::size_t unpacked_ = 0;
};

} // namespace gridrisk::workbook
