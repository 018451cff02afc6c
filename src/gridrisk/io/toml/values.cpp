#include "gridrisk/io/toml/values.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/source.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <sstream>
#include <toml++/toml.h>

namespace gridrisk {
namespace {

std::vector<std::string> words_of(const StudyKey& key) {
    std::vector<std::string> words;
    for (std::size_t start = 0; start < key.words.size(); start += words.back().size() + 1) {
        words.emplace_back(key.words.substr(start, key.words.find('|', start) - start));
    }
    return words;
}

std::string describe(const KeyRange& range) {
    if (std::isinf(range.least)) {
        return std::isinf(range.most) ? "" : fmt::format(" of {} or less", range.most);
    }
    if (std::isinf(range.most)) {
        return range.excludes_least ? fmt::format(" above {}", range.least)
                                    : fmt::format(" of {} or more", range.least);
    }
    return range.excludes_least ? fmt::format(" above {} and up to {}", range.least, range.most)
                                : fmt::format(" from {} to {}", range.least, range.most);
}

std::string expectation(const StudyKey& key) {
    std::string words;
    for (const std::string& word : words_of(key)) {
        words += (words.empty() ? "" : " or ") + in_quotes(word);
    }
    switch (key.type) {
    case KeyType::file:
        return "a file name in quotes";
    case KeyType::word:
        return words;
    case KeyType::number:
        return "a number" + describe(key.range);
    case KeyType::whole_number:
        return "a whole number" + describe(key.range);
    case KeyType::rows:
        return words + ", or a list of row numbers such as [3, 7], or of names in quotes";
    case KeyType::texts:
        return "a list of strings, each in quotes, within [ ]";
    case KeyType::boolean:
        return "true or false";
    case KeyType::numbers:
        return "a list within [ ], each a number" + describe(key.range);
    case KeyType::text:
        return "a string in quotes";
    case KeyType::files:
        return "a file name in quotes, or a list of them within [ ]";
    }
    return {};
}

std::string describe(const toml::node& node) {
    if (const auto* text = node.as_string()) {
        return in_quotes(text->get());
    }
    if (node.is_array() || node.is_table()) {
        return node.is_array() ? "a list" : "a table";
    }
    if (const auto* number = node.as_floating_point()) {
        return fmt::format("{}", number->get());
    }
    std::ostringstream text;
    node.visit([&](const auto& value) { text << value; });
    return text.str();
}

std::optional<double> number_within(const toml::node& node, const KeyRange& range, bool whole) {
    const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
    if (!value || !std::isfinite(*value) || *value < range.least || *value > range.most ||
        (range.excludes_least && *value == range.least) || (whole && !as_whole_number(*value))) {
        return std::nullopt;
    }
    return value;
}

InputError bad_value(const StudyKey& key, const toml::node& node, std::string_view verb,
                     const SourceLine& where) {
    return {where, fmt::format("{} {} {}; expected {}", key.name, verb, describe(node), expectation(key))};
}

bool is_list(KeyType type) {
    return type == KeyType::rows || type == KeyType::texts || type == KeyType::numbers ||
           type == KeyType::files;
}

KeyValue to_list(const StudyKey& key, const toml::array& list, const SourceLine& where) {
    std::vector<std::int64_t> rows;
    std::vector<double> numbers;
    std::vector<std::string> texts;
    for (const toml::node& item : list) {
        if ((key.type == KeyType::texts || key.type == KeyType::files) && item.is_string()) {
            texts.push_back(item.as_string()->get());
        } else if (const auto row = number_within(item, {1}, true); row && key.type == KeyType::rows) {
            rows.push_back(static_cast<std::int64_t>(*row));
            texts.push_back(std::to_string(rows.back()));
        } else if (key.type == KeyType::rows && (item.is_string() || item.is_date() || item.is_date_time())) {
            texts.push_back(item.is_string() ? item.as_string()->get() : describe(item));
        } else if (const auto number = number_within(item, key.range, false);
                   number && key.type == KeyType::numbers) {
            numbers.push_back(*number);
        } else {
            const int line = where.line > 0 ? static_cast<int>(item.source().begin.line) : 0;
            throw bad_value(key, item, "lists", {where.file, line});
        }
    }
    if (key.type == KeyType::numbers) {
        return numbers;
    }
    return key.type == KeyType::rows && rows.size() == texts.size() ? KeyValue(rows) : KeyValue(texts);
}

KeyValue to_value(const StudyKey& key, const toml::node& node, const SourceLine& where) {
    if (const auto* text = node.as_string()) {
        if (key.type == KeyType::file || key.type == KeyType::text) {
            return text->get().empty() ? KeyValue() : KeyValue(text->get());
        }
        if (key.type == KeyType::files) {
            return text->get().empty() ? std::vector<std::string>{} : std::vector{text->get()};
        }
        for (const std::string& word : words_of(key)) {
            if (folded(word) == folded(text->get())) {
                return word;
            }
        }
    } else if (key.type == KeyType::number || key.type == KeyType::whole_number) {
        if (const auto value = number_within(node, key.range, key.type == KeyType::whole_number)) {
            return *value;
        }
    } else if (key.type == KeyType::text && (node.is_date() || node.is_date_time())) {
        return describe(node);
    } else if (key.type == KeyType::boolean && node.is_boolean()) {
        return node.as_boolean()->get();
    } else if (node.is_array() && is_list(key.type)) {
        return to_list(key, *node.as_array(), where);
    }
    throw bad_value(key, node, "is", where);
}

struct Leaf {
    std::string name;
    const toml::node* node;
};

/// An empty table counts as a leaf only if it was written as a value.
void collect_leaves(const toml::table& table, const std::string& prefix, std::vector<Leaf>& leaves) {
    for (const auto& [key, node] : table) {
        const std::string name = prefix + std::string(key.str());
        if (const auto* inner = node.as_table();
            inner != nullptr && !(inner->empty() && inner->is_inline())) {
            collect_leaves(*inner, name + '.', leaves);
        } else {
            leaves.push_back({name, &node});
        }
    }
}

toml::table parse_document(const TextFile& file) {
    try {
        return toml::parse(prepare_toml(file));
    } catch (const toml::parse_error& error) {
        const auto line = static_cast<int>(error.source().begin.line);
        std::istringstream lines(file.text);
        std::string text;
        for (int at = 0; at < line; ++at) {
            std::getline(lines, text);
        }
        const bool has_backslash = text.find('\\') != std::string::npos;
        throw InputError({file.name, line},
                         fmt::format("{} is not valid TOML: {}{}", in_quotes(trimmed(text)),
                                     printable(error.description()),
                                     has_backslash ? "; write paths with /, or in single quotes" : ""));
    }
}

std::string toml_string(const std::string& text) {
    std::string result = "\"";
    for (const char letter : text) {
        const auto code = static_cast<unsigned char>(letter);
        if (code < 0x20 || code == 0x7F) {
            result += fmt::format("\\u{:04x}", code);
        } else {
            result += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
        }
    }
    return result + '"';
}

} // namespace

std::vector<GivenValue> read_toml_values(const TextFile& file, const KeyFinder& find_key) {
    const toml::table document = parse_document(file);
    std::vector<Leaf> leaves;
    collect_leaves(document, "", leaves);
    std::ranges::stable_sort(leaves, {}, [](const Leaf& leaf) { return leaf.node->source().begin.line; });
    std::vector<GivenValue> values;
    for (const auto& [name, node] : leaves) {
        const SourceLine where{file.name, static_cast<int>(node->source().begin.line)};
        StudyKey key = find_key(name, where);
        key.name = name; // Messages name a family's member.
        values.push_back({name, to_value(key, *node, where), where});
    }
    return values;
}

KeyValue parse_toml_value(const StudyKey& key, std::string_view text, const SourceLine& where) {
    const bool is_free_text = key.type == KeyType::file || key.type == KeyType::text ||
                              (key.type == KeyType::files && !text.starts_with('['));
    if (key.type == KeyType::boolean && (folded(text) == "true" || folded(text) == "false")) {
        return folded(text) == "true";
    }
    if (const std::optional<double> number = parse_number(text); number && !is_free_text) {
        return to_value(key, toml::value(*number), where);
    }
    const bool is_quoted = text.starts_with('"') || text.starts_with('\'');
    if (is_quoted || (!is_free_text && text.find_first_of("[0123456789") == 0)) {
        try {
            const toml::table document =
                toml::parse(prepare_toml({where.file, "value = " + std::string(text), {}}));
            if (document.size() == 1) {
                return to_value(key, *document.get("value"), where);
            }
        } catch (const toml::parse_error&) {
            throw bad_value(key, toml::value(std::string(text)), "is", where);
        }
    }
    return to_value(key, toml::value(std::string(text)), where);
}

std::string format_toml_value(const KeyValue& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return fmt::format("{}", *number);
    }
    if (const auto* boolean = std::get_if<bool>(&value)) {
        return *boolean ? "true" : "false";
    }
    if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
        return fmt::format("[{}]", fmt::join(*numbers, ", "));
    }
    if (const auto* rows = std::get_if<std::vector<std::int64_t>>(&value)) {
        return fmt::format("[{}]", fmt::join(*rows, ", "));
    }
    if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
        std::vector<std::string> items(texts->size());
        std::ranges::transform(*texts, items.begin(), toml_string);
        return fmt::format("[{}]", fmt::join(items, ", "));
    }
    const auto* text = std::get_if<std::string>(&value);
    return toml_string(text != nullptr ? *text : "");
}

} // namespace gridrisk
