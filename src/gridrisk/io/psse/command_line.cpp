#include "gridrisk/io/psse/command_line.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/network/contingency_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk::psse {
namespace {

bool is_comment(std::string_view line) {
    const std::string word = in_capitals(line.substr(0, line.find_first_of(" \t")));
    return word == "COM" || word == "COMMENT" || word == "TEXT" || word == "ECHO" || line.starts_with('!') ||
           line.starts_with('#');
}

/// Within a JOIN, lines of one kind add up, and the kinds narrow one another.
enum class Criterion { bus, area, zone, owner, voltage };
using Criteria = std::map<Criterion, std::vector<BusIndex>>;

template <class Number>
void add_range(CommandLine& line, const Network& network, Number Bus::*property, bool has_two_ends,
               std::vector<BusIndex>& buses) {
    const double least = line.number();
    const double most = has_two_ends ? line.number() : least;
    const std::size_t before = buses.size();
    for (const BusIndex index : network.buses.indices()) {
        if (const auto value = static_cast<double>(network.buses[index].*property);
            value >= least && value <= most) {
            buses.push_back(index);
        }
    }
    if (buses.size() == before) {
        throw line.error("no bus of the case matches");
    }
    if (buses.size() > 2 * network.buses.size()) {
        sort_unique(buses);
    }
}

void read_criterion(CommandLine& line, const ElementFinder& finder, Criteria& criteria) {
    const Network& network = finder.network();
    if (line.take({"BUS"})) {
        criteria[Criterion::bus].push_back(line.bus(finder));
    } else if (line.take({"BUSES"})) {
        add_range(line, network, &Bus::number, true, criteria[Criterion::bus]);
    } else if (const bool one_area = line.take({"AREA"}); one_area || line.take({"AREAS"})) {
        add_range(line, network, &Bus::area, !one_area, criteria[Criterion::area]);
    } else if (const bool one_zone = line.take({"ZONE"}); one_zone || line.take({"ZONES"})) {
        add_range(line, network, &Bus::zone, !one_zone, criteria[Criterion::zone]);
    } else if (const bool one_owner = line.take({"OWNER"}); one_owner || line.take({"OWNERS"})) {
        add_range(line, network, &Bus::owner, !one_owner, criteria[Criterion::owner]);
    } else if (const bool one_level = line.take({"KV"}); one_level || line.take({"KVRANGE"})) {
        add_range(line, network, &Bus::base_kv, !one_level, criteria[Criterion::voltage]);
    } else {
        throw line.unexpected("BUS, AREA, ZONE, OWNER or KV, or a range of them");
    }
}

void add_group(const Criteria& criteria, PerBus<bool>& members) {
    PerBus<std::size_t> criteria_met(members.size());
    std::size_t asked = 0;
    for (const auto& [kind, buses] : criteria) {
        for (const BusIndex bus : buses) {
            criteria_met[bus] += criteria_met[bus] == asked ? 1 : 0;
        }
        ++asked;
    }
    for (const BusIndex bus : members.indices()) {
        members[bus] = members[bus] || (asked > 0 && criteria_met[bus] == asked);
    }
}

class SubsystemReader {
public:
    SubsystemReader(const TextFile& file, const Network& network)
        : scanner_(file), network_(network), finder_(network) {}

    Subsystems read() {
        constexpr std::size_t most_subsystems = 1000;
        Subsystems subsystems;
        while (std::optional<CommandLine> line = CommandLine::next(scanner_)) {
            if (line->take({"END"})) {
                continue;
            }
            line->expect({"SUBSYSTEM", "SYSTEM"});
            const std::string name = in_capitals(line->text("the subsystem's name"));
            if (subsystems.contains(name) || subsystems.size() == most_subsystems) {
                throw line->error(fmt::format("expected at most {} subsystems, each with a name of its own",
                                              most_subsystems));
            }
            subsystems[name] = read_subsystem(*line);
        }
        return subsystems;
    }

private:
    /// The lines outside any JOIN form a group of their own.
    PerBus<bool> read_subsystem(const CommandLine& opening) {
        PerBus<bool> members(network_.buses.size());
        Criteria ungrouped;
        std::vector<BusIndex> skipped;
        for (CommandLine line = opening; !line.take({"END"});) {
            if (line.at_end()) {
                line = opening.next_within(scanner_);
            } else if (line.take({"JOIN"})) {
                add_group(read_join(line), members);
                line.rest();
            } else if (line.take({"SKIP"})) {
                line.expect({"BUS"});
                skipped.push_back(line.bus(finder_));
            } else {
                read_criterion(line, finder_, ungrouped);
            }
        }
        // Buses that are listed one by one are members whatever else is asked.
        if (auto listed_buses = ungrouped.extract(Criterion::bus); listed_buses && !ungrouped.empty()) {
            if (ungrouped.contains(Criterion::voltage)) {
                throw opening.error(
                    "the subsystem has both buses and voltages, which could add up or narrow one "
                    "another; expected JOIN groups to say which");
            }
            add_group({{Criterion::bus, std::move(listed_buses.mapped())}}, members);
        } else if (listed_buses) {
            ungrouped.insert(std::move(listed_buses));
        }
        if (ungrouped.count(Criterion::area) + ungrouped.count(Criterion::zone) +
                ungrouped.count(Criterion::owner) >
            1) {
            throw opening.error(
                "the subsystem mixes areas, zones or owners, which could add up or narrow one "
                "another; expected JOIN groups to say which");
        }
        add_group(ungrouped, members);
        for (const BusIndex bus : skipped) {
            members[bus] = false;
        }
        return members;
    }

    Criteria read_join(const CommandLine& opening) {
        Criteria criteria;
        for (CommandLine line = opening.next_within(scanner_); !line.take({"END"});) {
            if (line.at_end()) {
                line = opening.next_within(scanner_);
            } else {
                read_criterion(line, finder_, criteria);
            }
        }
        return criteria;
    }

    PsseScanner scanner_;
    const Network& network_;
    ElementFinder finder_;
};

} // namespace

std::optional<CommandLine> CommandLine::next(PsseScanner& scanner) {
    while (!scanner.at_end()) {
        const std::string_view text = trimmed(scanner.peek_line());
        if (is_comment(text)) {
            scanner.skip_line();
        } else if (PsseRecord record = *scanner.next_line(); record.size() > 0) {
            return CommandLine(std::move(record), text);
        }
    }
    return std::nullopt;
}

CommandLine CommandLine::next_within(PsseScanner& scanner) const {
    std::optional<CommandLine> line = next(scanner);
    if (!line) {
        throw error("the file ends within this block; expected END");
    }
    return *std::move(line);
}

bool CommandLine::take(std::initializer_list<std::string_view> keywords) {
    const bool found = !at_end() && !record_.is_quoted(at_) &&
                       std::ranges::find(keywords, in_capitals(record_.text(at_))) != keywords.end();
    at_ += found ? 1 : 0;
    return found;
}

void CommandLine::expect(std::initializer_list<std::string_view> keywords) {
    if (!take(keywords)) {
        throw unexpected(*keywords.begin());
    }
}

void CommandLine::expect_end() const {
    if (!at_end() && (record_.is_quoted(at_) || !record_.text(at_).starts_with('!'))) {
        throw unexpected("the end of the line");
    }
}

std::string_view CommandLine::text(std::string_view expected) {
    if (at_end()) {
        throw unexpected(expected);
    }
    return record_.text(at_++);
}

std::string CommandLine::rest() {
    std::string words;
    while (!at_end()) {
        words.append(words.empty() ? 0 : 1, ' ').append(record_.text(at_++));
    }
    return words;
}

bool CommandLine::at_number() const {
    return parse_number(record_.text(at_)).has_value();
}

double CommandLine::number() {
    if (!at_number()) {
        throw unexpected("a number");
    }
    return *parse_number(record_.text(at_++));
}

BusIndex CommandLine::bus(const ElementFinder& finder) {
    const std::string_view word = text("a bus");
    if (const std::optional<double> number = parse_number(word)) {
        const std::optional<std::int64_t> whole = as_whole_number(*number);
        if (const std::optional<BusIndex> found = whole ? finder.bus(*whole) : std::nullopt) {
            return *found;
        }
        throw error(fmt::format("the case has no bus {}", word));
    }
    const std::vector<BusIndex> found = finder.buses_named(word);
    if (found.size() != 1) {
        throw error(
            fmt::format("the case has {} named {}; expected a bus number, or a name and a base voltage "
                        "that fit one bus",
                        counted(found.size(), "bus", "buses"), in_quotes(word)));
    }
    return found.front();
}

InputError CommandLine::error(std::string_view cause) const {
    return record_.error(
        fmt::format("{}{}: {}", entry_.empty() ? "" : entry_ + ", ", in_quotes(text_), cause));
}

InputError CommandLine::unexpected(std::string_view expected) const {
    return error(fmt::format("found {}; expected {}",
                             at_end() ? "the end of the line" : in_quotes(record_.text(at_)), expected));
}

PerBus<bool> read_bus_selection(CommandLine& line, const ElementFinder& finder) {
    Criteria criteria;
    do {
        read_criterion(line, finder, criteria);
    } while (!line.at_end());
    PerBus<bool> members(finder.network().buses.size());
    add_group(criteria, members);
    return members;
}

} // namespace gridrisk::psse

gridrisk::Subsystems gridrisk::read_psse_subsystems(const TextFile& file, const Network& network) {
    return psse::SubsystemReader(file, network).read();
}
