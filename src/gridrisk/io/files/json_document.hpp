#pragma once

#include "gridrisk/io/files/text_file.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

/// A value in a user's JSON file, which knows its place. Asking it for what it is not throws `InputError`.
class JsonValue {
public:
    /// Its name in its object.
    const std::string& key() const { return key_; }

    const JsonValue& at(const std::string& key) const;
    /// Of an object, in the file's order.
    const std::vector<JsonValue>& members() const;
    /// Of a list.
    const std::vector<JsonValue>& items() const;

    double number(double least, double most) const;
    int whole_number(int least, int most) const;
    /// 0, 1, `false` or `true`.
    bool flag() const;

    /// The text follows the value's path, as in `is empty; expected ...`.
    InputError error(const std::string& text) const;
    void warn(const std::string& text, InputLog& log) const;
    void warn_of_others(const std::vector<std::string>& known_keys, InputLog& log) const;

private:
    friend class JsonBuilder;
    enum class Kind { object, list, number, flag, other };

    std::string path() const;
    InputError mismatch(const std::string& expected) const;
    void adopt_children();

    Kind kind_ = Kind::other;
    double number_ = 0;
    std::string text_; ///< How a message shows what is not a number; the file's name at the root.
    std::string key_;
    int line_ = 0;
    const JsonValue* parent_ = nullptr;
    std::vector<JsonValue> children_;
};

/// The file must hold one object. A name that is given twice in an object is an error.
std::unique_ptr<const JsonValue> parse_json(const TextFile& file);

} // namespace gridrisk
