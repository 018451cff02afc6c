#include "gridrisk/io/files/workbook_package.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"

#include <expat.h>
#include <fmt/core.h>
#include <vector>
#include <zip.h>

namespace gridrisk::workbook {
namespace {

std::string_view without_prefix(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

/// expat is C, so an exception waits here until it has returned.
class XmlParser {
public:
    XmlParser(const XmlHandlers& handlers, const Package& package) : handlers_(handlers), package_(package) {
        if (!parser_) {
            throw std::bad_alloc();
        }
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(parser_.get(), on_open, on_close);
        XML_SetCharacterDataHandler(parser_.get(), on_text);
        XML_SetStartDoctypeDeclHandler(parser_.get(), on_document_type);
    }

    void feed(std::string_view piece) {
        // expat goes over an unfinished tag again with each piece.
        constexpr std::size_t longest_tag = 4 * limits::mebibyte;
        const bool parsed = XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()),
                                      piece.empty() ? 1 : 0) == XML_STATUS_OK;
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (!parsed) {
            throw package_.damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
        }
        since_last_tag_ += piece.size();
        if (since_last_tag_ > longest_tag) {
            throw package_.damaged("a cell or a tag is longer than any that a spreadsheet writes");
        }
    }

private:
    template <class Action>
    static void guarded(void* data, Action action) {
        auto& self = *static_cast<XmlParser*>(data);
        try {
            if (!self.failure_) {
                action(self);
            }
        } catch (...) {
            self.failure_ = std::current_exception();
            XML_StopParser(self.parser_.get(), XML_FALSE);
        }
    }

    static void on_open(void* data, const char* name, const char** attributes) {
        guarded(data, [&](XmlParser& self) {
            if (++self.depth_ > limits::nesting) {
                throw self.package_.damaged(
                    fmt::format("elements are nested more than {} deep", limits::nesting));
            }
            self.since_last_tag_ = 0;
            self.text_.clear();
            self.handlers_.open({without_prefix(name), attributes});
        });
    }

    static void on_close(void* data, const char* name) {
        guarded(data, [&](XmlParser& self) {
            --self.depth_;
            self.handlers_.close(without_prefix(name), self.text_);
        });
    }

    static void on_text(void* data, const char* text, int size) {
        guarded(data, [&](XmlParser& self) { self.text_.append(text, size); });
    }

    /// No workbook has one, and its entities could swell without bound.
    static void on_document_type(void* data, const char* /*name*/, const char* /*system*/, const char* /*id*/,
                                 int /*has_subset*/) {
        guarded(data, [](XmlParser& self) { throw self.package_.damaged("it declares a document type"); });
    }

    const XmlHandlers& handlers_;
    const Package& package_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr),
                                                                    XML_ParserFree};
    std::exception_ptr failure_;
    std::string text_;
    std::size_t since_last_tag_ = 0;
    int depth_ = 0;
};

} // namespace

std::string_view Element::operator[](std::string_view attribute) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (without_prefix(pair[0]) == attribute) {
            return pair[1];
        }
    }
    return {};
}

Package::Package(std::string file, std::string_view bytes)
    : file_(std::move(file)), archive_(nullptr, zip_discard) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
        zip_source_free(source);
        throw damaged("its zip archive cannot be opened");
    }
}

bool Package::has(const std::string& part) const {
    return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Package::parse(const std::string& part, const XmlHandlers& handlers) {
    zip_stat_t declared;
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(
        zip_fopen(archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!entry || zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &declared) != 0) {
        throw damaged(fmt::format("its part {} cannot be opened", in_quotes(part)));
    }
    if (declared.size > limits::unpacked_bytes - unpacked_) {
        throw too_large();
    }
    XmlParser parser(handlers, *this);
    std::vector<char> piece(limits::mebibyte / 16);
    for (zip_int64_t size = 1; size > 0;) {
        size = zip_fread(entry.get(), piece.data(), piece.size());
        if (size < 0) {
            throw damaged(zip_file_strerror(entry.get()));
        }
        unpacked_ += size;
        if (unpacked_ > limits::unpacked_bytes) { // The declared size may be false.
            throw too_large();
        }
        parser.feed({piece.data(), static_cast<std::size_t>(size)});
    }
}

InputError Package::damaged(const std::string& cause) const {
    return {{file_}, "the workbook is damaged: " + cause};
}

InputError Package::too_large() const {
    return {{file_},
            fmt::format("the workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
                        limits::unpacked_bytes / limits::mebibyte)};
}

} // namespace gridrisk::workbook
