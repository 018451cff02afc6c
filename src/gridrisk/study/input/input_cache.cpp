#include "gridrisk/study/input/input_cache.hpp"

#include <algorithm>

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

} // namespace

const std::any& InputCache::parsed(const std::string& name, InputLog& log, std::vector<InputChecksum>& inputs,
                                   const std::function<std::any()>& parse) {
    if (const auto known = entries_.find(name); known != entries_.end()) {
        append(log.assumptions, known->second.log.assumptions);
        append(log.warnings, known->second.log.warnings);
        append(inputs, known->second.inputs);
        return known->second.value;
    }
    const std::ptrdiff_t assumptions = std::ssize(log.assumptions);
    const std::ptrdiff_t warnings = std::ssize(log.warnings);
    const std::ptrdiff_t files = std::ssize(inputs);
    Entry entry{
        parse(), {tail(log.assumptions, assumptions), tail(log.warnings, warnings)}, tail(inputs, files)};
    return entries_.emplace(name, std::move(entry)).first->second.value;
}

void InputCache::note(const Study& study) {
    if (noted_.inputs.empty()) {
        noted_ = study;
    } else {
        adopt_inputs(noted_, study);
    }
}

void adopt_inputs(Study& study, const Study& other) {
    for (const InputChecksum& input : other.inputs) {
        if (std::ranges::find(study.inputs, input.file, &InputChecksum::file) == study.inputs.end()) {
            study.inputs.push_back(input);
        }
    }
    for (const std::string& warning : other.warnings) {
        if (std::ranges::find(study.warnings, warning) == study.warnings.end()) {
            study.warnings.push_back(warning);
        }
    }
}

} // namespace gridrisk
