#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/version.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run_record.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/study/study_keys.hpp"

#include <nlohmann/json.hpp>

#include <array>
#include <ranges>

namespace gridrisk {

namespace {

using Json = nlohmann::ordered_json;

Json unless_empty(std::string_view text) {
    return text.empty() ? Json() : Json(text);
}

Json option_entry(const Option& option) {
    constexpr std::array kinds{"flag", "text", "count", "repeated", "list"};
    return {{"name", option.name},
            {"kind", kinds.at(static_cast<std::size_t>(option.kind))},
            {"value", unless_empty(option.value)},
            {"help", option.help},
            {"excludes", option.excludes},
            {"sets", unless_empty(option.sets)}};
}

Json value_entry(const KeyValue& value, KeyType type) {
    if (const auto* number = std::get_if<double>(&value);
        number != nullptr && type == KeyType::whole_number) {
        return static_cast<std::int64_t>(*number);
    }
    return std::visit(
        []<class Value>(const Value& held) {
            if constexpr (std::is_same_v<Value, std::monostate>) {
                return Json();
            } else {
                return Json(held);
            }
        },
        value);
}

Json key_entries(const std::vector<StudyKey>& keys) {
    constexpr std::array types{"file",  "word",    "number",  "whole_number", "rows",
                               "texts", "boolean", "numbers", "text",         "files"};
    const Settings defaults(keys, {});
    return column(keys, [&](const StudyKey& key) {
        std::string name(key.name);
        if (const std::size_t star = name.find('*'); star != std::string::npos) {
            name.replace(star, 1, "NAME");
        }
        Json words = Json::array();
        for (const auto word : std::views::split(key.words, '|')) {
            words.push_back(std::string(word.begin(), word.end()));
        }
        return Json{{"name", name},
                    {"type", types.at(static_cast<std::size_t>(key.type))},
                    {"default", value_entry(defaults.value(name), key.type)},
                    {"units", unless_empty(key.units)},
                    {"meaning", key.meaning},
                    {"least", key.range.least},
                    {"excludes_least", key.range.excludes_least},
                    {"most", key.range.most},
                    {"words", words}};
    });
}

Json column_entry(const TableSchema& table, const ColumnSchema& column) {
    const ColumnOptions& options = column.options;
    const unsigned uses = table.uses | options.uses;
    const std::string& key = options.json.empty() ? column.name : options.json;
    return {{"name", column.name},
            {"units", column.units},
            {"meaning", column.meaning},
            {"dataset", table.path.empty() || (uses & use::json_only) != 0
                            ? Json()
                            : Json(table.path + "/" + column.name)},
            {"across", unless_empty(options.across)},
            {"json", table.json.empty() || (uses & use::file_only) != 0 ? Json() : Json(key)},
            {"outcome",
             (uses & use::swept) == 0 ? Json() : Json(options.outcome.empty() ? key : options.outcome)}};
}

Json table_entry(const TableSchema* table) {
    constexpr std::array shapes{"rows", "single", "list"};
    return {{"path", unless_empty(table->path)},
            {"json", unless_empty(table->json)},
            {"shape", shapes.at(static_cast<std::size_t>(table->shape))},
            {"meaning", table->meaning},
            {"rows", unless_empty(table->rows)},
            {"columns",
             column(table->columns, [&](const ColumnSchema& each) { return column_entry(*table, each); })}};
}

Json command_entry(const Command& command) {
    return {{"name", command.name},
            {"summary", command.summary},
            {"page", command.page},
            {"input", command.input.name.empty() ? Json() : option_entry(command.input)},
            {"options", column(command.options, option_entry)},
            {"examples", command.examples},
            {"writes_result", command.prepare != nullptr},
            {"is_stage_of_plan", command.stage.has_value()},
            {"keys", key_entries(command.keys)},
            {"main_tables", command.main_tables},
            {"tables", column(command.tables, table_entry)}};
}

Output describe(const Request& request) {
    const Json all{{"version", program_version()},
                   {"result_format_version", result_format_version},
                   {"keys", key_entries(study_keys())},
                   {"tables", column(common_tables(), table_entry)},
                   {"commands", column(request.commands, command_entry)}};
    const std::string text = all.dump(2) + "\n";
    if (request.output.empty()) {
        return {{}, text};
    }
    write_whole_file(request.output, request.force, [&](std::ostream& file) { file << text; });
    return {};
}

} // namespace

Command describe_command() {
    return {
        .name = "describe",
        .summary = "Print the commands, study keys and result tables as JSON",
        .page = "commands.md",
        .input = {},
        .output = "Write to a file instead of standard output",
        .examples = {"gridrisk describe > gridrisk.json"},
        .perform = describe,
    };
}

} // namespace gridrisk
