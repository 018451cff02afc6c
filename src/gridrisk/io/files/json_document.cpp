#include "gridrisk/io/files/json_document.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

namespace gridrisk {

/// nlohmann's own tree keeps neither lines nor repeated names, so this one is built from its events.
class JsonBuilder : public nlohmann::json::json_sax_t {
public:
    explicit JsonBuilder(const TextFile& file) : file_(file), stream_(file.text) {}

    std::unique_ptr<const JsonValue> build() && {
        nlohmann::json::sax_parse(stream_, this);
        root_->text_ = file_.name;
        root_->adopt_children();
        return std::move(root_);
    }

    bool null() override { return add(Kind::other, 0, "null"); }
    bool boolean(bool value) override { return add(Kind::flag, value ? 1 : 0, value ? "true" : "false"); }
    bool number_integer(number_integer_t value) override {
        return add(Kind::number, static_cast<double>(value));
    }
    bool number_unsigned(number_unsigned_t value) override {
        return add(Kind::number, static_cast<double>(value));
    }
    bool number_float(number_float_t value, const string_t& /*text*/) override {
        return add(Kind::number, value);
    }
    bool string(string_t& value) override { return add(Kind::other, 0, "the text " + in_quotes(value)); }
    bool binary(binary_t& /*value*/) override { return add(Kind::other, 0, "binary"); }
    bool start_object(std::size_t /*size*/) override { return add(Kind::object, 0, "an object"); }
    bool start_array(std::size_t /*size*/) override { return add(Kind::list, 0, "a list"); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& name) override {
        if (!open_.back().keys.insert(name).second) {
            throw InputError({file_.name, line()},
                             in_quotes(name) + " is given twice; expected each name once");
        }
        key_ = name;
        return true;
    }

    bool parse_error(std::size_t /*position*/, const std::string& token,
                     const nlohmann::json::exception& /*error*/) override {
        constexpr std::size_t shown = 30;
        const std::string_view end =
            trimmed(std::string_view(token).substr(std::max(token.size(), shown) - shown));
        throw InputError({file_.name, line()},
                         (end.empty() ? "the file ends too soon" : "cannot read past " + in_quotes(end)) +
                             "; expected valid JSON");
    }

private:
    using Kind = JsonValue::Kind;
    static constexpr std::size_t deepest = 64;

    struct Open {
        JsonValue* value;
        std::set<std::string> keys;
    };

    /// Of the last character but one, as the parser reads one past a number.
    int line() {
        const auto read =
            static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
        for (; counted_ + 1 < read; ++counted_) {
            line_ += file_.text[counted_] == '\n' ? 1 : 0;
        }
        return line_;
    }

    bool add(Kind kind, double number, std::string text = {}) {
        if (open_.empty() && kind != Kind::object) {
            throw InputError({file_.name, line()}, "expected a JSON object, which starts with {");
        }
        if (open_.size() == deepest) {
            throw InputError({file_.name, line()},
                             fmt::format("expected values nested at most {} deep", deepest));
        }
        JsonValue& value = open_.empty() ? *root_ : open_.back().value->children_.emplace_back();
        value.kind_ = kind;
        value.number_ = number;
        value.text_ = std::move(text);
        value.key_ = std::exchange(key_, {});
        value.line_ = line();
        if (kind == Kind::object || kind == Kind::list) {
            open_.push_back({&value, {}});
        }
        return true;
    }

    bool close() {
        open_.pop_back();
        return true;
    }

    const TextFile& file_;
    std::istringstream stream_;
    std::unique_ptr<JsonValue> root_ = std::make_unique<JsonValue>();
    std::vector<Open> open_;
    std::string key_;
    std::size_t counted_ = 0;
    int line_ = 1;
};

void JsonValue::adopt_children() {
    for (JsonValue& child : children_) {
        child.parent_ = this;
        child.adopt_children();
    }
}

std::string JsonValue::path() const {
    if (parent_ == nullptr) {
        return "the file";
    }
    if (parent_->kind_ == Kind::list) {
        return fmt::format("{}[{}]", parent_->path(), this - parent_->children_.data());
    }
    return (parent_->parent_ == nullptr ? "" : parent_->path() + ".") + printable(key_);
}

InputError JsonValue::error(const std::string& text) const {
    const JsonValue* root = this;
    while (root->parent_ != nullptr) {
        root = root->parent_;
    }
    return InputError({root->text_, line_}, path() + " " + text);
}

void JsonValue::warn(const std::string& text, InputLog& log) const {
    log.warnings.emplace_back(error(text).what());
}

InputError JsonValue::mismatch(const std::string& expected) const {
    return error(fmt::format("is {}; expected {}", kind_ == Kind::number ? fmt::format("{}", number_) : text_,
                             expected));
}

const std::vector<JsonValue>& JsonValue::members() const {
    if (kind_ != Kind::object) {
        throw mismatch("an object");
    }
    return children_;
}

const std::vector<JsonValue>& JsonValue::items() const {
    if (kind_ != Kind::list) {
        throw mismatch("a list");
    }
    return children_;
}

const JsonValue& JsonValue::at(const std::string& key) const {
    const auto found = std::ranges::find(members(), key, &JsonValue::key_);
    if (found == children_.end()) {
        throw error("lacks a value; expected " + in_quotes(key));
    }
    return *found;
}

double JsonValue::number(double least, double most) const {
    if (kind_ != Kind::number || number_ < least || number_ > most) {
        throw mismatch(fmt::format("a number from {} to {}", least, most));
    }
    return number_;
}

int JsonValue::whole_number(int least, int most) const {
    if (kind_ != Kind::number || number_ < least || number_ > most || number_ != std::floor(number_)) {
        throw mismatch(fmt::format("a whole number from {} to {}", least, most));
    }
    return static_cast<int>(number_);
}

bool JsonValue::flag() const {
    return kind_ == Kind::flag ? number_ != 0 : whole_number(0, 1) != 0;
}

void JsonValue::warn_of_others(const std::vector<std::string>& known_keys, InputLog& log) const {
    for (const JsonValue& member : members()) {
        if (std::ranges::find(known_keys, member.key_) == known_keys.end()) {
            member.warn("is not used" + suggestion(member.key_, known_keys), log);
        }
    }
}

std::unique_ptr<const JsonValue> parse_json(const TextFile& file) {
    return JsonBuilder(file).build();
}

} // namespace gridrisk
