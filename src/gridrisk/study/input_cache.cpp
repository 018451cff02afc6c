#include "gridrisk/study/input_cache.hpp"

#include <utility>

namespace gridrisk {

namespace {

template <class Item>
std::vector<Item> tail(const std::vector<Item>& items, std::ptrdiff_t first) {
    return {items.begin() + first, items.end()};
}

template <class Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
    items.insert(items.end(), more.begin(), more.end());
}

void append(InputLog& log, const InputLog& more) {
    append(log.assumptions, more.assumptions);
    append(log.warnings, more.warnings);
}

} // namespace

TextFile InputCache::read(const std::filesystem::path& path, InputLog& log) {
    std::error_code unreadable; // Shows when the file is opened.
    std::filesystem::path name = std::filesystem::weakly_canonical(path, unreadable);
    name = unreadable ? path : name;
    auto kept = files_.find(name);
    if (kept == files_.end()) {
        InputLog own;
        TextFile file = read_text_file(path, own);
        kept = files_.emplace(name, KeptFile{std::move(file), std::move(own)}).first;
    }
    append(log, kept->second.log);
    TextFile file = kept->second.file;
    if (kept->second.text_place) {
        file.text = to_text(spool_->get(*kept->second.text_place));
    }
    return file;
}

void InputCache::set_texts_aside() {
    if (!spool_) {
        spool_.emplace();
    }
    for (auto& [name, kept] : files_) {
        if (!kept.text_place) {
            const std::string text = std::move(kept.file.text);
            kept.text_place = spool_->put(std::as_bytes(std::span(text)));
        }
    }
}

const std::any& InputCache::parsed_as_any(const std::string& name, InputLog& log,
                                          std::vector<InputChecksum>& inputs,
                                          const std::function<std::any()>& parse) {
    if (const auto known = parsed_.find(name); known != parsed_.end()) {
        append(log, known->second.log);
        append(inputs, known->second.inputs);
        return known->second.value;
    }
    const std::ptrdiff_t assumptions = std::ssize(log.assumptions);
    const std::ptrdiff_t warnings = std::ssize(log.warnings);
    const std::ptrdiff_t files = std::ssize(inputs);
    Parsed entry{
        parse(), {tail(log.assumptions, assumptions), tail(log.warnings, warnings)}, tail(inputs, files)};
    return parsed_.emplace(name, std::move(entry)).first->second.value;
}

} // namespace gridrisk
