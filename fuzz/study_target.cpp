// Study files, the values of --set, and JSON.

#include "gridrisk/io/files/json_document.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "harness.hpp"

using namespace gridrisk;
using namespace gridrisk::fuzz;

namespace {

Settings fresh_settings() {
    using enum KeyType;
    static const std::vector<StudyKey> keys{{"a.file", file, {}, "", ""},
                                            {"a.word", word, "on", "", "", {}, "on|off"},
                                            {"a.number", number, {}, "", ""},
                                            {"a.whole", whole_number, "1", "", "", {0, 99}},
                                            {"b.rows", rows, "all", "", "", {}, "all"},
                                            {"b.texts", texts, "[]", "", ""},
                                            {"b.flag", boolean, {}, "", ""},
                                            {"b.numbers", numbers, {}, "", ""},
                                            {"b.text", text, {}, "", ""},
                                            {"b.files", files, {}, "", ""},
                                            {"c.*.price", number, "1", "", ""}};
    return {keys, {}};
}

void visit(const JsonValue& value) {
    attempt([&](InputLog&) {
        for (const JsonValue& member : value.members()) {
            visit(member);
        }
    });
    attempt([&](InputLog&) {
        for (const JsonValue& item : value.items()) {
            visit(item);
        }
    });
    attempt([&](InputLog&) { value.flag(); });
}

} // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    with_text({data, data + size}, [](const TextFile& file) {
        if (file.text.starts_with('{')) {
            visit(*parse_json(file));
            return;
        }
        attempt([&](InputLog&) { fresh_settings().set(file.text, {"input"}); });
        Settings settings = fresh_settings();
        settings.read_toml(file);
        // The resolved study gives the same settings. If it is refused, its name ends the run.
        Settings again = fresh_settings();
        again.read_toml({"resolved", settings.to_toml(), {}});
        require(again.value("b.texts") == settings.value("b.texts") &&
                again.value("a.file") == settings.value("a.file"));
    });
    return 0;
}
